"""The notices that time alone brings due. Each reaches a person once, however often this runs."""

from datetime import timedelta

from django.db import transaction

from auctions import notices
from auctions.services.closing import running
from journal import clock


@transaction.atomic
def remind() -> None:
    now = clock.now()
    for round in running().filter(opens_at__lte=now, closes_at__gt=now):
        notices.opening(round)
        if round.closes_at - now <= timedelta(minutes=round.settings.reminder_minutes):
            notices.no_bid_yet(round)
