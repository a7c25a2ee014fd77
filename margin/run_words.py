"""What pages and files call the runs' states, parts and scenarios."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from margin.rules.initial import Basis
from margin.standing import State

STATES = {
    State.OVERDUE: _("Overdue"),
    State.STOPPED: _("Stopped"),
    State.SHORT: _("Shortfall"),
    State.NOT_COMPUTED: _("Not computed"),
    State.COVERED: _("Covered"),
}
BASES = {
    Basis.PLAIN: _("Settling today or later"),
    Basis.ADJUSTED: _("Settling tomorrow or later"),
    Basis.AVERAGE: _("Average of the highest days"),
}
PARTS = {
    "replacement": _("Replacement cost"),
    "repo": _("Repo-rate risk"),
    "impact": _("Market impact charge"),
}


def scenario(name: str) -> str:
    if not name:
        return gettext("No scenario loses")
    if not name.startswith("PC"):
        return gettext("The five days to %(day)s") % {"day": name}
    if name.endswith("+"):
        return gettext("Principal component %(number)s, up") % {"number": name[2:-1]}
    return gettext("Principal component %(number)s, down") % {"number": name[2:-1]}
