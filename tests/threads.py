"""Real threads on real connections, steered by conditions and never by the time they take."""

import threading
import time
from concurrent.futures import Future

from django.db import connection

from sheets.faults import Refused

PATIENCE_SECONDS = 60  # reached only by a test that has already failed


def start(function, /, *args, **kwargs):
    future = Future()

    def run():
        try:
            try:
                result = function(*args, **kwargs)
            finally:
                connection.close()
        except BaseException as error:
            future.set_exception(error)
        else:
            future.set_result(result)

    threading.Thread(target=run, daemon=True).start()
    return future


def together(functions):
    """Start them at one moment, each with its connection already open."""
    line = threading.Barrier(len(functions), timeout=PATIENCE_SECONDS)

    def run(function):
        connection.ensure_connection()
        line.wait()
        return function()

    return [start(run, function) for function in functions]


def outcome(future):
    """`done`, a refusal's codes, or the name of any other error."""
    error = future.exception(PATIENCE_SECONDS)
    if error is None:
        return "done"
    return str(error) if isinstance(error, Refused) else type(error).__name__


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, "The condition never came true"
        time.sleep(0.01)


def waiting_for_locks():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(DISTINCT pid) FROM pg_locks WHERE NOT granted")
        return cursor.fetchone()[0]


def wait_until_blocked_or_done(future):
    wait_until(lambda: future.done() or waiting_for_locks())


class Gate:
    """Stops the first thread that is about to call `owner.name`, until the block ends."""

    def __init__(self, monkeypatch, owner, name):
        self._reached, self._opened = threading.Event(), threading.Event()
        function = getattr(owner, name)

        def gated(*args, **kwargs):
            if not self._reached.is_set():
                self._reached.set()
                assert self._opened.wait(PATIENCE_SECONDS)
            return function(*args, **kwargs)

        monkeypatch.setattr(owner, name, gated)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._opened.set()

    def stop(self, function, /, *args, **kwargs):
        """Start it, and return once it stands at the gate."""
        future = start(function, *args, **kwargs)
        wait_until(lambda: self._reached.is_set() or future.done())
        assert not future.done(), future.result()
        return future
