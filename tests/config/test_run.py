"""`./run`, with stand-ins for uv and Python that only report how they were called."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
TOOLS = ("python", "ruff", "mypy", "lint-imports")


def script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


@pytest.fixture
def checkout(tmp_path):
    root = tmp_path.resolve() / "a checkout"
    script(root / "path/uv", 'case $1 in export) echo "django==5.2";; sync) echo noise;; esac')
    for tool in TOOLS:
        script(root / ".venv/bin" / tool, '[ "$1" = -c ] || printf "%s\\n" "$PWD" "$@"')
    shutil.copy(ROOT / "run", root)
    return root


def run(checkout, *arguments, cwd=None):
    return subprocess.run(
        [checkout / "run", *arguments],
        cwd=cwd or checkout,
        env={"PATH": f"{checkout / 'path'}:{os.defpath}"},
        capture_output=True,
        text=True,
    )


def test_commands_reach_manage_py_from_the_callers_directory(checkout):
    result = run(checkout, "quote", "my bonds.csv", cwd=checkout.parent)
    assert result.stdout.splitlines() == [
        str(checkout.parent),
        str(checkout / "manage.py"),
        "quote",
        "my bonds.csv",
    ]


def test_a_commands_exit_status_is_kept(checkout):
    script(checkout / ".venv/bin/python", '[ "$1" = -c ] || exit 7')
    assert run(checkout, "quote").returncode == 7


def test_the_callers_pytest_arguments_come_last_and_so_win(checkout):
    words = run(checkout, "test", "-n0", "-k", "late or sealed").stdout.splitlines()
    assert words[1:3] == ["-m", "pytest"]
    assert words[-3:] == ["-n0", "-k", "late or sealed"]


def test_lint_passes_on_freshly_exported_requirements(checkout):
    run(checkout, "requirements")
    assert run(checkout, "lint").returncode == 0


def test_lint_runs_every_check_and_names_those_that_failed(checkout):
    script(checkout / ".venv/bin/mypy", "exit 1")
    (checkout / "requirements.txt").write_text("django==4.2\n")
    result = run(checkout, "lint")
    assert result.returncode == 1
    assert result.stderr.splitlines()[-1] == "Failed: mypy requirements"
