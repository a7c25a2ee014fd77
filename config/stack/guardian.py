"""A small process that ends the stack's children if their parent dies without doing so.

It learns of the death when its standard input closes. Linux's parent-death signal would not do:
it fires when the starting thread ends, does not reach grandchildren, and macOS has none.
This file is also run as a script, without site-packages, so it imports only the standard library.
"""

import fcntl
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_GRACE_SECONDS = 5


class Guardian:
    def __init__(self, lock_path: Path) -> None:
        # The guardian keeps this lock while it lives, so a stack that is started straight after
        # a kill waits here until the last one's children are gone.
        lock = os.open(lock_path, os.O_WRONLY | os.O_CREAT, 0o600)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX)
            self._process = subprocess.Popen(
                [sys.executable, "-I", "-S", __file__],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                bufsize=0,
                pass_fds=[lock],
                start_new_session=True,
            )
        finally:
            os.close(lock)

    def watch(self, group: int, last_signal: int) -> None:
        self._tell(f"{group} {int(last_signal)}\n")

    def forget(self, group: int) -> None:
        self._tell(f"{group} 0\n")

    def dismiss(self) -> None:
        self._process.communicate()

    def _tell(self, line: str) -> None:
        if self._process.stdin:
            with suppress(BrokenPipeError):
                self._process.stdin.write(line.encode())


def signal_group(group: int, number: int) -> bool:
    """Whether the process group was still there to be signalled."""
    try:
        os.killpg(group, number)
    except (ProcessLookupError, PermissionError):  # macOS gives the latter for a group of zombies
        return False
    return True


def _guard(lines: Iterable[str]) -> None:
    latest = {int(group): int(number) for group, number in map(str.split, lines)}
    groups = [group for group, number in latest.items() if number and signal_group(group, number)]
    for group in groups:
        signal_group(group, signal.SIGCONT)
    deadline = time.monotonic() + _GRACE_SECONDS
    while groups and time.monotonic() < deadline:
        time.sleep(0.02)
        groups = [group for group in groups if signal_group(group, 0)]
    for group in groups:
        signal_group(group, signal.SIGKILL)


if __name__ == "__main__":
    _guard(sys.stdin)
