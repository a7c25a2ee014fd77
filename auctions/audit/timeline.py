"""A default's journal entries in the order of time, and in words."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from enum import StrEnum
from typing import Any

from django.db.models import Max, Q, QuerySet, TextField
from django.db.models.fields.json import KT
from django.db.models.functions import Cast

from auctions import sealing
from auctions.audit.actors import Actors
from auctions.audit.filters import Choices, Filter, rounds_and_firms
from auctions.audit.kinds import KINDS, UNKNOWN
from auctions.audit.kinds.wording import Fact
from auctions.models import Default, Intervention
from bonds.pricing import business_calendar
from journal import clock
from journal.models import Entry
from journal.services import HOUSE
from participants.models import Person
from sheets.dates import JST


@dataclass(frozen=True, kw_only=True)
class TimelineFilter(Filter):
    kind: str = ""


class Advised(StrEnum):
    """One person may change a round at once, and record the committee's advice later."""

    AT_THE_TIME = "at_the_time"
    AFTERWARDS = "afterwards"
    NOT_YET = "not_yet"


@dataclass(frozen=True)
class Event:
    at: datetime
    kind: str
    what: str
    facts: list[Fact]
    actor: str
    actor_name: str
    firm: str | None
    round: str | None
    advice: str
    advised: Advised | None
    stream: str
    position: int


class Timeline:
    """One reader's view. It reads and words only the slice that is asked of it."""

    def __init__(self, reader: Person, default: Default, entries: QuerySet[Entry]) -> None:
        self.reader, self.default, self.entries = reader, default, entries

    @classmethod
    def of(cls, reader: Person, default: Default) -> "Timeline":
        entries = sealing.entries_for(reader, default, house_since=house_since(default))
        repeated = Q(stream=HOUSE, kind="default.opened", data__default=default.code)
        return cls(reader, default, entries.exclude(repeated).order_by("at", "id"))

    def choices(self) -> Choices:
        actors = Actors()
        acted = self.entries.order_by("actor").values_list("actor").annotate(Max("at"))
        present = set(self.entries.order_by().values_list("kind", flat=True).distinct())
        kinds = {kind: kind for kind in present} | {
            kind: str(each.label) for kind, each in KINDS.items()
        }
        people = dict(Person.objects.values_list("email", "name"))
        people |= {actor: actors.name(actor, last_at) for actor, last_at in acted}
        return {
            **rounds_and_firms(self.default),
            "kind": dict(sorted(kinds.items(), key=lambda each: each[1])),
            "person": {
                actor: f"{name} ({actor})" if "@" in actor else name
                for actor, name in sorted(people.items())
            },
        }

    def matching(self, wanted: TimelineFilter) -> "Timeline":
        conditions = []
        if wanted.kind:
            conditions.append(Q(kind=wanted.kind))
        if wanted.round:
            # The proposal to announce a round is older than the round's code.
            proposals = self.default.proposals.filter(round__code=wanted.round)
            numbers = [str(each) for each in proposals.values_list("id", flat=True)]
            conditions.append(Q(round=wanted.round) | Q(proposal__in=numbers))
        if wanted.firm:
            conditions.append(Q(firm=wanted.firm))
        if wanted.person:
            conditions.append(Q(actor=wanted.person) | Q(checker=wanted.person))
        if wanted.since:
            conditions.append(Q(at__gte=wanted.since))
        if wanted.before:
            conditions.append(Q(at__lt=wanted.before))
        return self.where(*conditions)

    def where(self, *conditions: Q) -> "Timeline":
        named = self.entries.alias(
            round=_text("data__round"),
            firm=_text("data__firm"),
            proposal=_text("data__proposal"),
            checker=_text("data__telephoned__checked_by"),
        )
        return Timeline(self.reader, self.default, named.filter(*conditions))

    def __len__(self) -> int:
        return self.entries.count()

    def __getitem__(self, part: slice) -> Sequence[Event]:
        return list(self._worded(self.entries[part]))

    def __iter__(self) -> Iterator[Event]:
        return self._worded(self.entries.iterator(500))

    def _worded(self, entries: Iterable[Entry]) -> Iterator[Event]:
        actors = Actors()
        unsealed = set(sealing.unsealed_rounds(self.reader).values_list("code", flat=True))
        changes = Intervention.objects.filter(round__default=self.default)
        advice_now = {
            (f"round.{kind}", at): advice
            for kind, at, advice in changes.values_list("kind", "made_at", "advice")
        }
        for entry in entries:
            kind = KINDS.get(entry.kind, UNKNOWN)
            # An entry in a person's own stream names them by number alone.
            data: dict[str, Any] = {"email": actors.addresses.get(entry.data.get("person"))}
            data |= entry.data
            advice = "" if kind is UNKNOWN else data.get("advice") or ""
            advised = Advised.AT_THE_TIME if advice else None
            if not advice and (entry.kind, entry.at) in advice_now:
                advice = advice_now[entry.kind, entry.at]
                advised = Advised.AFTERWARDS if advice else Advised.NOT_YET
            yield Event(
                at=entry.at,
                kind=entry.kind,
                what=f"{kind.label} ({entry.kind})" if kind is UNKNOWN else str(kind.label),
                facts=kind.facts(data, is_unsealed=data.get("round") in unsealed),
                actor=entry.actor,
                actor_name=actors.name(entry.actor, entry.at),
                firm=data.get("firm"),
                round=data.get("round"),
                advice=advice,
                advised=advised,
                stream=entry.stream_id,
                position=entry.position,
            )


def house_since(default: Default) -> datetime:
    """The previous business day, whose prices and obligations a default is usually run on."""
    day = business_calendar().before(clock.tokyo_date(default.declared_at))
    return datetime.combine(day, time(), JST)


def _text(path: str) -> Cast:
    """Without the cast, Django would compare the code 1234 as a JSON number."""
    return Cast(KT(path), TextField())
