"""The signing keys, which live in files so that the database alone cannot forge an entry.

`signing-key.pem` signs. Every `public-*.pem` verifies, so entries outlive the key that made them.
"""

import os
import tempfile
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from journal.rules import key_id, read_public_keys, write_public_key


def signing_key() -> Ed25519PrivateKey:
    path = _directory() / "signing-key.pem"
    if not path.exists():
        _make_key(path)
    return _read_private_key(path, path.stat().st_mtime_ns)


def public_keys_pem() -> bytes:
    signing_key()
    return b"".join(path.read_bytes() for path in sorted(_directory().glob("public-*.pem")))


def public_keys() -> dict[str, Ed25519PublicKey]:
    return read_public_keys(public_keys_pem())


def _directory() -> Path:
    if settings.KEY_DIR is None:
        raise ImproperlyConfigured("Set NYUSATSU_KEY_DIR to a private directory for the keys.")
    return Path(settings.KEY_DIR)


@lru_cache(maxsize=4)
def _read_private_key(path: Path, _modified: int) -> Ed25519PrivateKey:
    key = serialization.load_pem_private_key(path.read_bytes(), password=None)
    if not isinstance(key, Ed25519PrivateKey):
        raise ImproperlyConfigured(f"{path} is not an Ed25519 key.")
    public_path = path.with_name(f"public-{key_id(key.public_key())}.pem")
    if not public_path.exists():
        _write_once(public_path, write_public_key(key.public_key()))
    return key


def _make_key(path: Path) -> None:
    pem = Ed25519PrivateKey.generate().private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    _write_once(path, pem)


def _write_once(path: Path, content: bytes) -> None:
    """Of several processes that start together, one wins and none sees half a file."""
    with tempfile.NamedTemporaryFile(dir=path.parent) as draft, suppress(FileExistsError):
        draft.write(content)
        draft.flush()
        os.fsync(draft.fileno())
        os.link(draft.name, path)
    # A power cut must not lose the name of a key that has signed a committed receipt.
    directory = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(directory)
    finally:
        os.close(directory)
