"""The bids in force, folded from the submissions that made them."""

from collections import defaultdict

from django.db.models import QuerySet
from django.db.models.fields.json import KeyTransform

from auctions.models import Round, Submission
from auctions.rules import submissions
from auctions.rules.allocation import Book
from auctions.rules.submissions import Written


def standing(submitted: QuerySet[Submission]) -> dict[str, Written]:
    """By firm, then by lot."""
    by_firm: dict[str, Written] = defaultdict(dict)
    for firm, lots in submitted.order_by("position").values_list("firm__code", "lots").iterator(50):
        by_firm[firm].update(lots)
    return {firm: submissions.standing([lots]) for firm, lots in sorted(by_firm.items())}


def counted(round: Round) -> QuerySet[Submission]:
    """Those that the tally takes in: all but those of firms that had defaulted by then."""
    voided = round.invitations.exclude(voided_at=None)
    if round.tallied_at:
        voided = voided.filter(voided_at__lt=round.tallied_at)
    return round.submissions.exclude(firm__in=voided.values("firm"))


def second_stage_books(submitted: QuerySet[Submission]) -> dict[str, Book]:
    """By lot, then by firm."""
    books: dict[str, dict] = defaultdict(dict)
    for firm, lots in standing(submitted).items():
        for lot, bids in lots.items():
            books[lot][firm] = [submissions.read_bid(bid) for bid in bids]
    return dict(books)


def second_stage_book(submitted: QuerySet[Submission], lot: str) -> Book:
    """One lot's, without reading the others."""
    naming = submitted.filter(lots__has_key=lot).order_by("position")
    latest = dict(naming.values_list("firm__code", KeyTransform(lot, "lots")))
    return {firm: list(map(submissions.read_bid, bids)) for firm, bids in latest.items() if bids}


def first_stage_books(submitted: QuerySet[Submission]) -> dict[str, dict[str, int]]:
    """Each firm's amount in yen, by lot."""
    books: dict[str, dict[str, int]] = defaultdict(dict)
    for firm, lots in standing(submitted).items():
        for lot, (bid,) in lots.items():
            books[lot][firm] = submissions.read_whole_bid(bid).amount_yen
    return dict(books)
