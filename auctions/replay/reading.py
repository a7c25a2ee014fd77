"""Reading a checker's files, and refusing any that two readers could take differently."""

import json
from collections import Counter
from collections.abc import Mapping
from typing import Any, NoReturn

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from journal.rules import Broken, read_public_keys
from sheets.text import excerpt

Keys = Mapping[str, Ed25519PublicKey]

_DEEPEST = 16
_LONGEST_COUNT = 9


def read_keys(content: bytes) -> Keys:
    text = content.decode(json.detect_encoding(content), errors="replace")
    return read_public_keys("\n".join(line.strip() for line in text.splitlines()).encode())


def read_document(content: bytes, form: str) -> dict[str, Any]:
    """Signatures cover values, so the file's spacing and its form of Unicode do not matter."""
    try:
        document = json.loads(
            content,
            object_pairs_hook=_object,
            parse_int=_count,
            parse_float=_no_number,
            parse_constant=_no_number,
        )
    except json.JSONDecodeError as error:
        raise Broken(
            f"This is not valid JSON, at line {error.lineno} and character {error.colno}."
            " Use the file as it was downloaded."
        ) from None
    except UnicodeError:
        raise Broken("This is not Unicode text. Use the file as it was downloaded.") from None
    except RecursionError:
        raise _too_deep() from None
    _check_depth(document)
    found = document.get("format") if isinstance(document, dict) else None
    if found != form:
        its = f"Its format is {excerpt(found)}" if isinstance(found, str) else "It names no format"
        raise Broken(f"This is not a {form} file. {its}.")
    return dict(document)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    read = dict(pairs)
    if len(read) < len(pairs):
        ((name, _times),) = Counter(name for name, _value in pairs).most_common(1)
        raise Broken(f"The key “{excerpt(name)}” appears twice in one object.")
    return read


def _count(text: str) -> int:
    if len(text) > _LONGEST_COUNT:
        _no_number(text)
    return int(text)


def _no_number(text: str) -> NoReturn:
    raise Broken(f"The number {excerpt(text)} is not allowed: all but positions are strings.")


def _check_depth(document: object) -> None:
    level = [document]
    for _ in range(_DEEPEST):
        level = [
            inner
            for outer in level
            if isinstance(outer, dict | list)
            for inner in (outer.values() if isinstance(outer, dict) else outer)
        ]
    if level:
        raise _too_deep()


def _too_deep() -> Broken:
    return Broken("The JSON is nested too deeply.")
