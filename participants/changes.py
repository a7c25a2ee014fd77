"""How a journal entry describes an edit."""

from collections.abc import Mapping


def differences(before: Mapping[str, object], after: Mapping[str, object]) -> dict[str, object]:
    return {
        name: {"from": before[name], "to": value}
        for name, value in after.items()
        if value != before[name]
    }
