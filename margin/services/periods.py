"""A default's way into its default period, and out of it."""

from datetime import datetime, timedelta

from django.db import transaction

from bonds.pricing import business_calendar
from journal import clock
from journal import services as journal
from margin.backings import resources_for
from margin.models import Backing, Period, WaterfallVersion
from margin.requirements import fund_by_firm
from participants.models import Firm, Person, Role
from participants.roles import require


@transaction.atomic
def admit(*, firm: Firm, code: str, is_drill: bool, by: Person, at: datetime) -> Backing:
    """Fix a default's waterfall and resources. A real one starts a period, or restarts its count."""
    require(by, Role.STAFF)
    journal.lock(journal.HOUSE)
    waterfall = WaterfallVersion.in_force()
    backing = Backing(code=code, firm=firm, declared_at=at, earlier_codes=[])
    if not is_drill:
        today = clock.tokyo_date(at)
        backing.period = Period.at(at) or Period.objects.create(
            first_day=today,
            frozen={each: str(fund.requirement_yen) for each, fund in fund_by_firm().items()},
        )
        backing.earlier_codes = list(backing.period.backings.values_list("code", flat=True))
        # The top-up falls on the last day, so that must be one on which money can move.
        backing.last_day = business_calendar().after(today + timedelta(waterfall.period_days - 1))
    resources, faults = resources_for(firm, at, backing.period)
    backing.stored_waterfall, backing.stored_resources = waterfall.to_json(), resources.to_json()
    backing.stop_for(faults)
    backing.save()
    return backing
