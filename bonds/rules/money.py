"""The only places where yen and prices are rounded."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

Exact = Fraction | Decimal | int


def cut(value: Exact, places: int) -> Decimal:
    """Truncate toward zero."""
    numerator, denominator = value.as_integer_ratio()
    size = abs(numerator) * 10**places // denominator
    return Decimal(size if numerator >= 0 else -size).scaleb(-places)


def trimmed(value: Decimal, places: int) -> Decimal:
    """The same number with `places` decimals, or more only where it needs them."""
    short = cut(value, places)
    return short if short == value else value.normalize()


def round_up(value: Exact, tick: Decimal) -> Decimal:
    """The lowest multiple of `tick` that is not below `value`."""
    (numerator, denominator), (step, per) = value.as_integer_ratio(), tick.as_integer_ratio()
    return -(-numerator * per // (denominator * step)) * tick


def cash_yen(face: int, per_100: Exact) -> int:
    """`face × per_100 / 100`, cut to the yen."""
    numerator, denominator = per_100.as_integer_ratio()
    size = abs(face * numerator) // (denominator * 100)
    return size if face * numerator >= 0 else -size


def share(total: int, weights: Sequence[int]) -> list[int]:
    """Split `total` by largest remainder, earlier rows first among equals, so the parts add up."""
    whole = sum(weights)
    if whole <= 0 or min(weights) < 0:
        raise ValueError("Weights must not be negative, and one must be positive")
    divided = [divmod(abs(total) * weight, whole) for weight in weights]
    parts = [part for part, _ in divided]
    by_remainder = sorted(range(len(parts)), key=lambda index: -divided[index][1])
    for index in by_remainder[: abs(total) - sum(parts)]:
        parts[index] += 1
    return parts if total >= 0 else [-part for part in parts]
