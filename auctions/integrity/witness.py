"""Where each chain ended at the last check, kept beside the keys and out of the database's reach.

A chain that is cut short, with its head and its rows wound back to match, is sound in itself.
"""

import json
import os
from pathlib import Path

from django.conf import settings

NAME = "checked-heads.json"

Heads = dict[str, tuple[int, str]]  # by stream, a position and that entry's hash


def recall() -> Heads:
    try:
        stored = json.loads(_path().read_bytes())
    except FileNotFoundError:
        return {}
    try:
        return {name: (int(position), str(head)) for name, (position, head) in stored.items()}
    except (AttributeError, TypeError) as error:
        raise ValueError(f"{NAME} is malformed") from error


def remember(heads: Heads) -> None:
    """The caller holds the check's lock. A power cut leaves the old file or the new one."""
    draft = _path().with_suffix(".new")
    with draft.open("w", encoding="utf-8") as file:
        json.dump(heads, file)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(_path())


def _path() -> Path:
    return Path(settings.KEY_DIR or "") / NAME
