"""Which obligations are in force."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from margin.models import Obligation, Snapshot


def unsettled(snapshot: Snapshot | None) -> QuerySet[Obligation]:
    """A snapshot's obligations, and the auction trades that it is too early to hold.

    A snapshot of a later day holds a trade if it is still unsettled. One of the trade's own day
    may have been taken before or after it, so there the trade counts unless its id is listed.
    """
    if snapshot is None:
        return Obligation.objects.filter(snapshot=None)
    listed = snapshot.obligations.filter(code=OuterRef("code"))
    since = Q(snapshot=None, assumed_at__date__gte=snapshot.as_of) & ~Exists(listed)
    return Obligation.objects.filter(Q(snapshot=snapshot) | since)
