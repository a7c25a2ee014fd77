"""The entries of the waterfall and of default periods."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from auctions.audit.kinds.wording import Detail, Kind, listed
from doors.figures import number
from margin.rules.waterfall import Tier
from margin.tier_names import TIER_NAMES, WATERFALL_LABELS

_DAYS = (Detail(_("First day"), "first_day"), Detail(_("Last day"), "last_day"))


def _changes(changes: Mapping[str, Mapping[str, Any]]) -> str:
    return listed(
        f"{WATERFALL_LABELS[name]} {_spelled(change['from'])} → {_spelled(change['to'])}"
        for name, change in changes.items()
    )


def _spelled(value: bool | str | list[list[str]]) -> str:
    if isinstance(value, bool):
        return str(pgettext("waterfall", "In use") if value else _("Not in use"))
    if isinstance(value, str):
        return number(value)
    return " / ".join(" + ".join(str(TIER_NAMES[Tier(each)]) for each in step) for step in value)


KINDS = {
    "waterfall.changed": Kind(
        _("Changed the waterfall"), Detail(_("Changes"), "changes", _changes), is_intervention=True
    ),
    "period.started": Kind(_("Started a default period"), *_DAYS),
    "period.restarted": Kind(_("Restarted the count of the default period"), *_DAYS),
    "fund.drawn": Kind(
        _("Drew on a survivor's fund"),
        Detail(_("Reference"), "reference"),
        Detail(_("Drawn from its fund, ¥"), "amount_yen", number),
    ),
}
