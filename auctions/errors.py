"""Keeping sealed bids out of logs and error reports.

An error's text may quote whatever was being handled: PostgreSQL adds the failing row or statement,
and Python the value that it could not convert.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from django import db

from sheets.faults import Refused


class Withheld(Exception):
    """Stands for an error in work on sealed bids. It has that error's kind and traceback."""


@contextmanager
def text_withheld() -> Iterator[None]:
    """Put it around the transaction, since deferred constraints fail at the commit."""
    try:
        yield
    except (Refused, Withheld):
        raise
    except db.Error as error:
        # The class stays, so that a door can still tell that the database is down.
        raise type(error)(_described(error)).with_traceback(error.__traceback__) from None
    except Exception as error:
        raise Withheld(type(error).__name__).with_traceback(error.__traceback__) from None


def _described(error: db.Error) -> str:
    cause = error.__cause__ or error
    constraint = getattr(getattr(cause, "diag", None), "constraint_name", None)
    return f"{type(cause).__name__} on {constraint}" if constraint else type(cause).__name__
