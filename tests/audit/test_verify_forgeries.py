"""Every signature is good, so only the replay can find these."""

from copy import deepcopy

import pytest

from auctions.replay.reading import read_keys
from auctions.replay.shapes import Wrong
from auctions.replay.verifying import verify
from journal.rules import Broken
from tests.auctions.story import SOLD
from tests.audit.forging import content, entry, signed_again

BIDS = "D1-R3/0012"
ELEVEN_THIRTY = "2026-06-03T02:30:00.000000Z"


def data(document, kind, round=None):
    return entry(document, kind, round)["data"]


def award(document):
    return data(document, "round.tallied")["awards"][0]


def trade(document):
    return award(document)["trades"][0]


def received_at(instant):
    return lambda document: document["streams"][BIDS][1].update(at=instant)


def drop_submission(document):
    document["submissions"].remove(content(document, BIDS, 2))
    document["streams"][BIDS].pop()


def remove(kind):
    return lambda document: document["streams"]["D1"].remove(entry(document, kind))


def approve_own(document):
    entry(document, "proposal.approved")["actor"] = "staff@example.test"


def skip_approval(document):
    own = document["streams"]["D1"]
    del own[own.index(entry(document, "round.announced")) - 1]


def reopen(document):
    own, again = document["streams"]["D1"], deepcopy(entry(document, "round.extended"))
    again["data"]["closes_at"] = "2026-06-03T03:00:00.000000Z"
    own.insert(own.index(entry(document, "round.closed")) + 1, again)


def seed_with_the_call(document):
    digests = data(document, "round.tallied")["digests"]
    digests.append(document["streams"]["D1-R3/0034"][1]["data"]["digest"])
    digests.sort()


def move_a_yen(document):
    trades = data(document, "lots.confirmed")["awards"][0]["trades"]
    for each, yen in zip(trades, (1, -1), strict=True):
        each["cash_yen"] = str(int(each["cash_yen"]) + yen)


def check_own_call(document):
    received = document["streams"]["D1-R3/0034"][1]
    received["data"]["telephoned"]["checked_by"] = received["actor"]


def offered(document):
    return data(document, "round.announced")["lots"][0]["lines"][0]


FORGERIES = {
    "Wrong award on lot TB-1, firm: the journal has 0034": lambda d: award(d).update(firm="0034"),
    "Wrong award on lot TB-3": lambda d: data(d, "round.tallied")["awards"].pop(),
    "Wrong trade with firm 0012 on lot TB-1.*cash_yen.*should be -3,980,800,000": (
        lambda d: trade(d).update(cash_yen="-3980799999")
    ),
    "Wrong trade.*settles_on.*should be 2026-06-04": (
        lambda d: trade(d).update(settles_on="2026-06-05")
    ),
    "Wrong trade with firm 0012 on lot A": move_a_yen,
    "Wrong ranking, A": lambda d: data(d, "round.tallied", "D1-R1")["ranking"]["A"].reverse(),
    "Wrong award on lot A, firm: the journal has 0012, but it should be 0056": remove(
        "bids.voided"
    ),
    "The bid is late: D1-R3 closed at 2026-06-03 11:30:00.000000": received_at(ELEVEN_THIRTY),
    "The bid came while D1-R3 was suspended": received_at("2026-06-03T01:30:00.000000Z"),
    "The bid is early": received_at("2026-06-03T00:30:00.000000Z"),
    "The secret of D1-R3 is not the one": lambda d: data(d, "round.tallied").update(
        secret="a" * 64
    ),
    "The seed: the journal has": lambda d: data(d, "round.tallied").update(seed="a" * 64),
    "The digests in the seed, no": seed_with_the_call,
    "The digests in the seed": drop_submission,
    "staff@example.test approved their own proposal": approve_own,
    "No second person approved this": skip_approval,
    "was approved, but not carried out": remove("default.ended"),
    "not as approved, uniform": lambda d: data(d, "round.announced").update(uniform=True),
    "D1-R3 is shortened": (
        lambda d: data(d, "round.extended").update(closes_at="2026-06-03T02:00:00.000000Z")
    ),
    "cannot be done to D1-R3, which was held": reopen,
    "only a drill may be": lambda d: entry(d, "round.extended").update(kind="round.closed_early"),
    "tallied without a close, or while held": remove("round.released"),
    "Firm 0012 was not invited": lambda d: data(d, "round.announced")["invited"].remove("0012"),
    "The defaulter, firm 0098": lambda d: data(d, "round.announced")["invited"].append("0098"),
    "Invalid bid on lot TB-1.*must be negative": (
        lambda d: content(d, BIDS, 2)["lots"][SOLD][0].update(amount_per_100="99.520")
    ),
    "checked a telephoned bid that they had entered": check_own_call,
    "The face of line TB-1": lambda d: offered(d).update(face="13000000000"),
    "The fair amount of line TB-1": lambda d: offered(d).update(fair_yen="-1"),
    "kind of entry is unknown": lambda d: entry(d, "advice.recorded").update(kind="hedge.placed"),
    "awards.0.trades.0.face must be a whole": lambda d: trade(d).update(face="9" * 5000),
    "D1 is cut short": lambda d: d["streams"]["D1"].__delitem__(slice(-2, None)),
    "D9/0012 is in the bundle, but is no part": lambda d: d["streams"].update({"D9/0012": []}),
}


def check(saga, document, **options):
    return verify(signed_again(document, saga.signing_key, **options), read_keys(saga.pem))


@pytest.mark.parametrize("words", FORGERIES)
def test_forgery_is_named(saga, words):
    FORGERIES[words](document := saga.document())

    with pytest.raises(Broken, match=words):
        check(saga, document)


def test_bid_a_microsecond_before_the_close_counts(saga):
    received_at("2026-06-03T02:29:59.999999Z")(document := saga.document())

    assert len(check(saga, document).rounds["D1-R3"].ids) == 4


def test_submission_dropped_after_the_close_is_named(saga):
    drop_submission(document := saga.document())

    with pytest.raises(Broken, match=f"dropped, added or changed since the close: {BIDS}"):
        check(saga, document, heads=False)


def test_cancelled_round_cannot_be_kept_from_an_auditor_once_the_default_has_ended(saga):
    data(document := saga.document("for staff"), "bundle.downloaded")["role"] = "auditor"

    with pytest.raises(Broken, match="D1-R2 are withheld as cancelled, which the journal does not"):
        check(saga, document)


def test_cancelled_round_cannot_be_shown_to_staff(saga):
    data(document := saga.document(), "bundle.downloaded")["role"] = "staff"

    with pytest.raises(Broken, match="D1-R2 are sealed from this reader"):
        check(saga, document)


def test_tallied_round_cannot_be_withheld(saga):
    document = saga.document()
    heads = data(document, "round.closed")["heads"]
    document["withheld"]["D1-R3"] = {"reason": "not_tallied", "heads": heads}
    document["submissions"] = [each for each in document["submissions"] if each["round"] != "D1-R3"]
    for name in heads:
        del document["streams"][name]

    with pytest.raises(Broken, match="D1-R3 is tallied, so its bids must not be withheld"):
        check(saga, document)


def test_no_kind_of_trade_can_take_more_than_a_lines_open_face(saga):
    ledger = check(saga, saga.document("undecided"))
    ledger.trade(SOLD, 11_000_000_000, -10_945_000_000)

    with pytest.raises(Wrong, match="Line TB-1 is overtraded"):
        ledger.trade(SOLD, 1_000_000_001, -995_000_000)
