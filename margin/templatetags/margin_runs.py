"""How the pages of the runs write what only they have."""

from django import template
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from margin import run_words
from margin.models import Run
from margin.rules.hours import RUN_HOURS
from margin.rules.initial import Basis
from margin.standing import State
from margin.visibility import READERS
from participants.roles import HOUSE_READERS, SignedIn

register = template.Library()
register.filter("scenario", run_words.scenario)

_MENU = [
    ("/margin/", gettext_lazy("Requirements"), READERS),
    ("/margin/calls/", gettext_lazy("Calls"), READERS),
    ("/margin/collateral/", gettext_lazy("Collateral"), READERS),
    ("/margin/runs/", gettext_lazy("Runs"), HOUSE_READERS),
    ("/margin/fund/", gettext_lazy("Clearing fund"), HOUSE_READERS),
    ("/margin/waterfall/", gettext_lazy("Waterfall"), READERS),
    ("/margin/parameters/", gettext_lazy("Parameters"), READERS),
    ("/margin/parameters/spreads/", gettext_lazy("Submitted spreads"), READERS),
    ("/margin/inputs/", gettext_lazy("Inputs of margin"), HOUSE_READERS),
    ("/margin/settings/", gettext_lazy("Margin settings"), HOUSE_READERS),
]
_TONES = {
    State.OVERDUE: "bad",
    State.STOPPED: "bad",
    State.SHORT: "warning",
    State.COVERED: "good",
}


@register.simple_tag
def margin_menu(request: SignedIn) -> list[tuple[str, str, bool]]:
    """Each page's path and name, and whether the request is within it."""
    pages = [(path, str(name)) for path, name, roles in _MENU if request.user.role in roles]
    within = [path for path, _name in pages if request.path.startswith(path)]
    return [(path, name, path == max(within, key=len, default="")) for path, name in pages]


@register.filter
def run_name(run: Run) -> str:
    name = f"{run.day} {RUN_HOURS[run.number]:%H:%M}"
    if run.revision == 1:
        return name
    return _("%(run)s, revision %(revision)s") % {"run": name, "revision": run.revision}


@register.filter
def state_name(state: State) -> str:
    return str(run_words.STATES[state])


@register.filter
def tone(state: State) -> str:
    return _TONES.get(state, "")


@register.filter
def basis_name(basis: Basis) -> str:
    return str(run_words.BASES[basis])


@register.filter
def part_name(part: str) -> str:
    return str(run_words.PARTS[part])
