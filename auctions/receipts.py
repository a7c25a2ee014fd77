"""A receipt: what was submitted, and the house's signed entry that it arrived."""

from typing import Any

from auctions.models import Submission
from journal.rules import instant

FORMAT = "nyusatsu-receipt/1"


def receipt(submission: Submission) -> dict[str, Any]:
    """The digest binds the content, and the entry's signature binds the digest, time and place."""
    return {
        "format": FORMAT,
        "round": submission.round.code,
        "firm": submission.firm.code,
        "id": str(submission.uuid),
        "is_drill": submission.round.default.is_drill,
        "lots": submission.lots,
        "digest": submission.digest,
        "position": submission.position,
        "received_at": instant(submission.received_at),
        "entry": submission.entry.as_record(),
    }
