"""The reviews of margin parameters, their inputs, and the margin settings."""

from django.utils.translation import gettext_lazy as _

from auctions.audit.kinds.wording import Detail, Kind, changes_to, one_of
from doors.figures import number
from margin.models import ParameterSet
from margin.setting_labels import LABELS

_AS_OF = Detail(_("As of"), "as_of")

KINDS = {
    "parameters.reviewed": Kind(
        _("Reviewed margin parameters"),
        Detail(_("Parameter"), "kind", one_of(dict(ParameterSet.Kind.choices))),
        _AS_OF,
        Detail(_("Applies from"), "applies_from"),
        Detail(_("Missing"), "gaps", number),
    ),
    "repo_factor.entered": Kind(
        _("Entered a repo factor"), _AS_OF, Detail(_("Repo factor, in percent a year"), "factor")
    ),
    "risk_factor.entered": Kind(
        _("Entered a risk factor"),
        Detail(_("Issue"), "issue"),
        _AS_OF,
        Detail(_("Risk factor, in percent"), "factor"),
    ),
    "spreads.submitted": Kind(
        _("Submitted a firm's spreads"), _AS_OF, Detail(_("Issues"), "issues", number)
    ),
    "margin_settings.changed": Kind(
        _("Changed the margin settings"),
        Detail(_("Changes"), "changes", changes_to(LABELS)),
        is_intervention=True,
    ),
}
