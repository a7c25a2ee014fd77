"""What a reader may narrow the timeline and the bid history by."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime

from auctions.models import Default
from participants.models import Firm
from sheets.faults import Fault, fault, refuse_any
from sheets.text import excerpt

# By filter, each value that it can take and that value's name.
Choices = Mapping[str, Mapping[str, str]]


@dataclass(frozen=True, kw_only=True)
class Filter:
    """An empty value narrows nothing. `since` is included and `before` is not, as in a round."""

    round: str = ""
    firm: str = ""
    person: str = ""
    since: datetime | None = None
    before: datetime | None = None

    def check(self, choices: Choices) -> None:
        """A misspelt value is refused, since an empty list would say that nothing happened."""
        refuse_any(self._faults(choices))

    def _faults(self, choices: Choices) -> Iterator[Fault]:
        for name, known in choices.items():
            if (value := getattr(self, name)) and value not in known:
                yield fault(
                    "not_a_choice",
                    "There is no “%(value)s” to filter by here.",
                    field=name,
                    value=excerpt(value),
                )
        if self.since and self.before and self.before <= self.since:
            yield fault("not_later", "The end must follow the start.", field="before")


def rounds_and_firms(default: Default) -> Choices:
    return {
        "round": {code: code for code in default.rounds.values_list("code", flat=True)},
        "firm": {each.code: str(each) for each in Firm.objects.all()},
    }
