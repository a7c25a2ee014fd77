"""The lottery for ties.

The house cannot foresee the digests and bidders cannot see the secret, so neither can steer it.
"""

import hmac
from collections.abc import Iterable
from hashlib import sha256


def commitment(secret: bytes) -> bytes:
    return sha256(secret).digest()


def seed(secret: bytes, digests: Iterable[bytes]) -> bytes:
    return sha256(secret + sha256(b"".join(sorted(digests))).digest()).digest()


def ticket(seed: bytes, lot: str, firm: str) -> bytes:
    """The lowest goes first. A firm has one ticket for a lot, however it splits its bids."""
    return hmac.digest(seed, f"{lot}|{firm}".encode(), "sha256")
