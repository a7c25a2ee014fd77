"""Writing in a default's own stream."""

from datetime import datetime

from auctions.models import Default
from journal import services as journal


def record(default: Default, kind: str, actor: object, at: datetime, /, **data: object) -> None:
    """`at` is the instant that decided it and that its rows store, so a replay sees the same."""
    journal.append(journal.lock(default.code), kind, actor, at=at, data=data)
