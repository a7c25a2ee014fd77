"""What pages and the auditors' timeline call each margin setting, and where its figure is from."""

from django.utils.translation import gettext_lazy as _

LABELS = {
    "stress_days": _("Stress days, by the day each move ended"),
    "stale_after_days": _("Business days before prices, curves and obligations are stale"),
    "loaded_factor_lasts_days": _("Calendar days that a loaded risk factor lasts"),
    "highest_offset_ratio": _("Highest offset ratio"),
    "floor_percent": _("Floor of replacement cost, in percent of the gross"),
    "average_of_highest": _("Highest days taken into an average"),
    "average_over_days": _("Business days that an average looks back over"),
    "highest_emergency_multiplier": _("Highest emergency multiplier"),
    "haircuts_percent": _("Haircuts in percent: to 1 year, to 10, to 20, and beyond"),
    "call_grace_minutes": _("Least minutes to meet a call that is sent late"),
    "fail_charge_percent": _("Fail charge, in percent a year"),
    "funding_percent": _("Funding cost, in percent a year"),
    "stress_period_days": _("Days of fail charges and funding"),
    "least_fund_yen": _("Smallest clearing fund requirement, in yen"),
}
ASSUMED = _("%(usual)s is our assumption, not a published rule.")
# Every setting that is not listed here is `ASSUMED`.
SOURCES = {
    "least_fund_yen": _("The published rule is %(usual)s."),
    "average_over_days": _(
        "%(usual)s is the published rule for the clearing fund, and our assumption for margin."
    ),
}
