"""How long `match` takes over 100,000 orders, from the start of its process to the last fill."""

import random
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

_ORDERS, _TIMES = 100_000, 3
_MANAGE = Path(__file__).parents[1] / "manage.py"
# The first and last second of the orders, and the sen around which they are priced.
_SESSIONS = {
    "Through the session": (44_400, 50_400, 10_000),
    "All before the opening": (40_000, 44_999, 10_000),
    "Under a quote for an hour": (45_000, 48_600, 10_400),
}


def run() -> None:
    print(f"| {_ORDERS:,} orders | Fills | Median, s | Slowest, s | Processor, s |")
    print("|---|--:|--:|--:|--:|")
    with TemporaryDirectory() as directory:
        file = Path(directory) / "orders.csv"
        for name, shape in _SESSIONS.items():
            file.write_text("\n".join(_rows(*shape)))
            fills, seconds, busy = zip(*(_match(file) for _ in range(_TIMES)), strict=True)
            print(
                f"| {name} | {fills[0]:,} | {median(seconds):.2f} | {max(seconds):.2f}"
                f" | {median(busy):.2f} |",
                flush=True,
            )


def _rows(first: int, last: int, middle_sen: int) -> Iterator[str]:
    chance = random.Random(1)
    yield "order,participant,side,price,face,time"
    for number in range(_ORDERS):
        minutes, second = divmod(first + (last - first) * number // _ORDERS, 60)
        yen, sen = divmod(middle_sen + chance.randint(-25, 25), 100)
        yield (
            f"N{number},{chance.randint(1, 41):04},{chance.choice(['buy', 'sell'])},{yen}.{sen:02},"
            f"{chance.randint(1, 200) * 50_000},{minutes // 60}:{minutes % 60:02}:{second:02}"
        )


def _match(file: Path) -> tuple[int, float, float]:
    arguments = ["match", str(file), "--reference", "100", "--seed", "5e" * 32]
    start, busy = time.perf_counter(), _processor_seconds()
    done = subprocess.run([sys.executable, _MANAGE, *arguments], capture_output=True, check=True)
    return done.stdout.count(b"\n") - 1, time.perf_counter() - start, _processor_seconds() - busy


def _processor_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime
