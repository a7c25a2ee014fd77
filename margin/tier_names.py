"""What each tier of the waterfall is called."""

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
