"""What every loader does with its rows: refuse contradictions, then write only what differs."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from operator import attrgetter
from typing import Generic, TypeVar

from django.db.models import Model

from sheets.faults import Refused
from sheets.loaded import Loaded
from sheets.tables import Row

M = TypeVar("M", bound=Model)

_ROWS_PER_STATEMENT = 2000


class Batch(Generic[M]):
    """A file's records, one for each value of the `key` fields, which the table keeps unique."""

    def __init__(self, model: type[M], *, key: Sequence[str], values: Sequence[str]) -> None:
        self._model, self._key_fields, self._value_fields = model, key, values
        self._key: Callable[[M], Hashable] = attrgetter(*key)
        self._values: Callable[[M], object] = attrgetter(*values)
        self._first: dict[Hashable, tuple[M, int]] = {}

    @property
    def records(self) -> list[M]:
        return [record for record, _ in self._first.values()]

    def add(self, record: M, row: Row) -> None:
        """A row may repeat an earlier one, but not say something else."""
        first, number = self._first.setdefault(self._key(record), (record, row.number))
        if self._values(first) != self._values(record):
            raise Refused.because(
                "contradiction", "This contradicts row %(other)s. Keep only one.", other=number
            )

    def store(self, stored: Iterable[M]) -> Loaded:
        """`stored` holds at least every stored record that shares a key with this batch."""
        before = {self._key(record): self._values(record) for record in stored}
        differing = [
            record
            for key, (record, _) in self._first.items()
            if key not in before or before[key] != self._values(record)
        ]
        # An upsert, so that two people loading the same file at once both succeed.
        self._model._default_manager.bulk_create(
            differing,
            batch_size=_ROWS_PER_STATEMENT,
            update_conflicts=True,
            unique_fields=self._key_fields,
            update_fields=self._value_fields,
        )
        added = len(self._first.keys() - before.keys())
        return Loaded(added, len(differing) - added, len(self._first) - len(differing))
