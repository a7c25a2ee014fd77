"""What the tiers and the figures of the waterfall are called."""

from django.utils.translation import gettext_lazy as _

from margin.rules.waterfall import Tier

TIER_NAMES = {
    Tier.DEFAULTER_MARGIN: _("Defaulter's margin"),
    Tier.DEFAULTER_FUND: _("Defaulter's clearing fund"),
    Tier.FIRST_RESERVE: _("House's first reserve"),
    Tier.SURVIVORS_FUND: _("Survivors' fund"),
    Tier.SECOND_RESERVE: _("House's second reserve"),
    Tier.SPECIAL_CHARGE: _("Special charge"),
    Tier.UNCOVERED: _("Uncovered"),
}
WATERFALL_LABELS = {
    "steps": _("Order of the tiers"),
    "first_reserve_yen": _("First reserve, ¥"),
    "second_reserve_yen": _("Second reserve, ¥"),
    "special_charge_multiple": _("Cap on the special charge, times the fund requirement"),
    "period_days": _("Default period, in days"),
    "has_duty_to_bid": _("Firms have a duty to bid"),
    "duty_percent": _("Duty to bid, in percent of a lot's face"),
    "has_bidding_order": _("Use the survivors' fund in bidding order"),
}
