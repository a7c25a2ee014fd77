"""Faults in the reader's language, and the status that a refusal answers with."""

from http import HTTPStatus

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from sheets.faults import Conflict, Fault, Forbidden, Refused


def message(fault: Fault) -> str:
    return _(fault.template) % fault.params


def sentence(fault: Fault) -> str:
    """The message, led by where the fault is."""
    where = []
    if fault.sheet:
        where.append(_("sheet %(name)s") % {"name": fault.sheet})
    if fault.row:
        where.append(_("row %(number)s") % {"number": fault.row})
    if fault.column:
        where.append(_("column “%(name)s”") % {"name": fault.column})
    if fault.lot and not fault.row:
        where.append(_("lot %(code)s") % {"code": fault.lot})
    if fault.field and not fault.column:
        where.append(fault.field)
    if not where:
        return message(fault)
    place = pgettext("between the parts of a place", ", ").join(where)
    parts = {"place": place[0].upper() + place[1:], "message": message(fault)}
    return _("%(place)s: %(message)s") % parts


def status_of(refusal: Refused) -> HTTPStatus:
    match refusal:
        case Forbidden():
            return HTTPStatus.FORBIDDEN
        case Conflict():
            return HTTPStatus.CONFLICT
    return HTTPStatus.BAD_REQUEST
