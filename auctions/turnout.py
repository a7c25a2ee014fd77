"""Who has looked and who has bid. Staff may see this while a round is sealed."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Count, Max, Min

from auctions.models import Round
from journal.models import Entry
from participants.models import Firm


@dataclass(frozen=True)
class Turnout:
    firm: Firm
    undertaken_at: datetime | None
    first_viewed_at: datetime | None
    submissions: int
    last_submitted_at: datetime | None
    voided_at: datetime | None


def turnout(round: Round) -> list[Turnout]:
    default = round.default
    invitations = list(round.invitations.select_related("firm").order_by("firm__code"))
    undertaken = dict(default.undertakings.values_list("firm_id", "given_at"))
    views = Entry.objects.filter(
        stream__in=[default.stream_of(each.firm) for each in invitations],
        kind="portfolio.viewed",
        data__round=round.code,
    )
    viewed = dict(views.values_list("stream_id").annotate(Min("at")))
    by_firm = round.submissions.order_by().values_list("firm_id")
    sent = {firm: rest for firm, *rest in by_firm.annotate(Count("id"), Max("received_at"))}
    rows = []
    for each in invitations:
        count, last_at = sent.get(each.firm_id, (0, None))
        first_viewed_at = viewed.get(default.stream_of(each.firm))
        rows.append(
            Turnout(
                each.firm,
                undertaken.get(each.firm_id),
                first_viewed_at,
                count,
                last_at,
                each.voided_at,
            )
        )
    return rows
