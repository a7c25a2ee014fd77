"""Margin runs, and overrides of the clearing fund."""

from django.utils.translation import gettext_lazy as _

from auctions.audit.kinds.wording import Detail, Kind
from doors.figures import number

_FIRM, _REASON = Detail(_("Firm"), "firm"), Detail(_("Reason"), "reason")
_RUN = (
    Detail(_("Day"), "day"),
    Detail(_("Run"), "number"),
    Detail(_("Revision"), "revision"),
    Detail(_("Netting accounts"), "accounts", number),
    Detail(_("Accounts stopped"), "stopped", number),
    Detail(_("Clearing fund"), "fund_yen", number),
    _REASON,
)

KINDS = {
    "margin.run": Kind(_("Made a margin run"), *_RUN),
    "margin.corrected": Kind(_("Corrected a margin run"), *_RUN, is_intervention=True),
    "fund.overridden": Kind(
        _("Overrode a fund requirement"),
        _FIRM,
        Detail(_("Requirement"), "requirement_yen", number),
        _REASON,
        is_intervention=True,
    ),
    "fund.override_lifted": Kind(
        _("Lifted the override of a fund requirement"), _FIRM, _REASON, is_intervention=True
    ),
}
