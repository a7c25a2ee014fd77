from datetime import date
from decimal import Decimal

import pytest

from bonds.models import Curve, Issue
from journal import clock
from tests.api.conftest import api  # noqa: F401
from tests.margin.parameters.plain_model import LAST_DAY, wandering_curves


@pytest.fixture
def issues(db):
    def issue(code, coupon, matures_on):
        kind, number = code.split("-")
        return Issue.objects.create(
            code=code, kind=kind, number=number, coupon=Decimal(coupon), matures_on=matures_on
        )

    made = [
        issue("10Y-901", "2.4", date(2036, 6, 30)),
        issue("IL-901", "0.1", date(2033, 3, 10)),
        issue("FRN-901", "0.5", date(2030, 5, 20)),
    ]
    return {each.code: each for each in made}


@pytest.fixture
def curves(db):
    Curve.objects.bulk_create(
        Curve(day=day, yields={str(tenor): str(rate) for tenor, rate in curve.items()})
        for day, curve in wandering_curves().items()
    )


@pytest.fixture
def today_is(monkeypatch):
    def today_is(day):
        monkeypatch.setattr(clock, "today", lambda: day)

    today_is(LAST_DAY)
    return today_is
