"""A default's futures, and their settings."""

from django.utils.translation import gettext_lazy as _

from auctions.audit.kinds.wording import Detail, Kind, changes_to, moment, one_of
from auctions.models import FuturesSettings, HedgeFill
from doors.figures import number, signed

_FILL, _HALT = Detail(_("Fill"), "fill"), Detail(_("Halt"), "halt")
_DAY, _PRICE = Detail(_("Trading day"), "trading_day"), Detail(_("Price"), "price")
_GAIN = Detail(_("Gain to date, ¥"), "gain_yen", signed)
_SETTINGS = {field.name: field.verbose_name for field in FuturesSettings._meta.fields}

KINDS = {
    "hedge.filled": Kind(
        _("Recorded a futures fill"),
        _FILL,
        Detail(_("Side"), "side", one_of(dict(HedgeFill.Side.choices))),
        Detail(_("Contracts"), "contracts", number),
        _PRICE,
        Detail(_("Time of the fill"), "traded_at", moment),
        _DAY,
        _GAIN,
    ),
    "hedge.priced": Kind(_("Recorded a futures settlement price"), _DAY, _PRICE, _GAIN),
    "hedge.halted": Kind(
        _("Recorded a halt in futures"),
        _HALT,
        _DAY,
        Detail(_("Trading stops"), "stops_at", moment),
        Detail(_("Limit widens"), "widens_at", moment),
    ),
    "hedge.reversed": Kind(
        _("Reversed a record of the hedge"),
        _FILL,
        _HALT,
        Detail(_("Reason"), "reason"),
        _GAIN,
        is_intervention=True,
    ),
    "futures_settings.changed": Kind(
        _("Changed the futures settings"), Detail(_("Changes"), "changes", changes_to(_SETTINGS))
    ),
}
