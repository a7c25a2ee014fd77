"""Seeing what a request stored, and undoing it."""

import re
from contextlib import contextmanager

from django.db import connection, transaction

_WRITE = re.compile(r'\s*(?:INSERT INTO|UPDATE|DELETE FROM)\s+"?(\w+)', re.IGNORECASE)
# These note that someone called, whatever the answer.
_BOOKKEEPING = {"django_session", "journal_stream"}


class Rollback:
    """Uses a bare savepoint, since a durable transaction refuses to run inside `atomic`."""

    def __init__(self):
        self.savepoint = transaction.savepoint()

    @contextmanager
    def afterwards(self):
        """Gives the tables written to, less whatever the product itself rolled back."""
        written, marks, stored = [], {}, set()

        def watch(execute, sql, params, many, context):
            result, text = execute(sql, params, many, context), str(sql)
            if text.startswith("SAVEPOINT"):
                marks[text.split()[-1]] = len(written)
            elif text.startswith("ROLLBACK TO"):
                del written[marks[text.split()[-1]] :]
            elif (write := _WRITE.match(text)) and context["cursor"].rowcount:
                # The auditors' record of a refusal is part of refusing.
                is_refusal = write[1] == "journal_entry" and "submission.refused" in params
                written.append(None if is_refusal else write[1])
            return result

        with connection.execute_wrapper(watch):
            yield stored
        stored.update(set(written) - _BOOKKEEPING - {None})
        if written:
            transaction.savepoint_rollback(self.savepoint)
