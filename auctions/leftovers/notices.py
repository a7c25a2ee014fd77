"""Telling a firm of a trade made outside a round. The notice holds no amount."""

from django.utils.translation import gettext as _

from auctions.models import Trade
from auctions.notices import marked_as
from participants.models import Person
from participants.services.notices import notify


def traded(trade: Trade) -> None:
    def wording() -> tuple[str, str]:
        if trade.kind == Trade.Kind.TEAR_UP:
            subject = _("Some of your firm's obligations were torn up")
        else:
            subject = _("A negotiated trade was recorded for your firm")
        return subject, _(
            "Check trade %(trade)s and its settlement instructions, and telephone the house at"
            " once if it is wrong."
        ) % {"trade": trade.code}

    default = trade.line.default
    notify(
        Person.objects.filter(firm=trade.firm),
        event=f"trade/{trade.code}",
        link="/trades/",
        wording=marked_as(default, default.code, wording),
    )
