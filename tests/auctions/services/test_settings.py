from datetime import time
from decimal import Decimal

import pytest

from auctions.models import RuleSettings
from auctions.services.settings import change_settings
from journal.models import Entry
from sheets.faults import Forbidden, Refused
from tests.auctions.story import FAIR_YEN


def test_change_applies_to_later_rounds_only_and_is_journalled_once(story, cast):
    earlier = story.first_stage(is_drill=True)
    for _ in range(2):
        change_settings(by=cast.administrator, band_per_100=Decimal("0.001"), bids_per_lot=10)
    later, lots = story.first_stage(is_drill=True), {"ALL": FAIR_YEN + 150_001}

    assert story.submit(cast.bidder, earlier, lots).position == 1
    with pytest.raises(Refused, match="far_off"):
        story.submit(cast.bidder, later, lots)
    assert Entry.objects.get(kind="settings.changed").data == {
        "changes": {"band_per_100": {"from": "2.000", "to": "0.001"}}
    }


def test_every_faulty_figure_is_named_and_nothing_is_stored(cast):
    with pytest.raises(Refused) as refusal:
        change_settings(
            by=cast.staff, tick=Decimal("0.0015"), bids_per_lot=0, second_closes=time(9)
        )

    assert [(each.field, each.code) for each in refusal.value.faults] == [
        ("tick", "off_tick"),
        ("bids_per_lot", "out_of_range"),
        ("second_closes", "closes_before_opening"),
    ]
    assert not RuleSettings.objects.exists()


def test_auditors_and_firms_change_nothing(cast):
    for person in (cast.auditor, cast.bidder):
        with pytest.raises(Forbidden):
            change_settings(by=person, bids_per_lot=1)
