import json
from decimal import Decimal
from hashlib import sha256
from pathlib import Path

from auctions.rules import draw, submissions
from auctions.rules.bids import Bid, WholeBid

VECTOR = json.loads((Path(__file__).parents[2] / "cases/second-stage/draw.json").read_text())
SECRET = bytes.fromhex(VECTOR["secret"])


def test_commitment_matches_the_vector():
    assert draw.commitment(SECRET).hex() == VECTOR["commitment"]


def test_seed_matches_the_vector_in_any_order_of_arrival():
    digests = [bytes.fromhex(digest) for digest in VECTOR["digests"]]
    assert draw.seed(SECRET, digests).hex() == VECTOR["seed"]
    assert draw.seed(SECRET, reversed(digests)).hex() == VECTOR["seed"]


def test_tickets_match_the_vector():
    seed = bytes.fromhex(VECTOR["seed"])
    tickets = {key: draw.ticket(seed, *key.split("|")).hex() for key in VECTOR["tickets"]}
    assert tickets == VECTOR["tickets"]


def test_digest_is_of_canonical_json_with_one_spelling_of_each_bid():
    lots = {"B": [], "A": [Bid(Decimal("-98.4"), 50_000), Bid(Decimal("-98.50000"), 100_000)]}
    canonical = (
        b'{"firm":"0012","id":"x","lots":{"A":[{"amount_per_100":"-98.500","face":"100000"},'
        b'{"amount_per_100":"-98.400","face":"50000"}],"B":[]},"round":"R1"}'
    )
    found = submissions.digest("R1", "0012", "x", submissions.write(lots))
    assert found == sha256(canonical).digest()


def test_written_bids_lose_no_digit():
    lots = {"A": [Bid(Decimal("-98.0005"), 50_000)], "B": [WholeBid(9007199254740993)]}
    written = submissions.write(lots)
    assert {lot: list(map(submissions.read_any, bids)) for lot, bids in written.items()} == lots


def test_submission_replaces_only_the_lots_that_it_names():
    history = [{"A": [1, 2], "B": [3], "C": [4]}, {"A": [5], "B": []}]
    assert submissions.standing(history) == {"A": [5], "C": [4]}
