import os
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

import psutil
import pytest

ROOT = Path(__file__).resolve().parents[2]


class Launcher:
    """Runs commands in a temporary directory of their own, so that what they leave can be found."""

    def __init__(self, scratch):
        self.scratch = scratch
        self._label = uuid4().hex
        self._environment = os.environ | {"TMPDIR": str(scratch), "LAUNCHED_BY": self._label}

    def run(self, *arguments):
        return subprocess.run(
            self._command(arguments), env=self._environment, capture_output=True, text=True
        )

    @contextmanager
    def running(self, *arguments):
        with subprocess.Popen(
            self._command(arguments), env=self._environment, stdout=subprocess.PIPE, text=True
        ) as process:
            try:
                yield process
            finally:
                process.terminate()

    def leftovers(self):
        found = [path.name for path in self.scratch.iterdir()]
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                is_labelled = process.environ().get("LAUNCHED_BY") == self._label
                if is_labelled or process.cwd().startswith(str(self.scratch)):
                    found.append(process.cmdline())
        return found

    def _command(self, arguments):
        return [sys.executable, ROOT / "manage.py", *map(str, arguments)]


@pytest.fixture
def launcher():
    with TemporaryDirectory() as name:
        yield Launcher(Path(name).resolve())
