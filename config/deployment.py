"""The settings that differ from one installation to the next, read from its environment."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ

# Commands that need no database still load the models, so they need an engine to name.
_NO_DATABASE = "postgres:///nyusatsu?host=/nonexistent"


def settings_from(environment: Mapping[str, str]) -> dict[str, Any]:
    base_url = environment.get("NYUSATSU_BASE_URL", "http://127.0.0.1:8000").rstrip("/")
    address = urlsplit(base_url)
    is_https = address.scheme == "https"
    key_dir = Path(name) if (name := environment.get("NYUSATSU_KEY_DIR")) else None
    hosts = [address.hostname, "127.0.0.1", "localhost"]
    return {
        "DATABASES": {"default": _database(environment.get("DATABASE_URL", _NO_DATABASE))},
        "CELERY_BROKER_URL": environment.get("CELERY_BROKER_URL", "memory://"),
        "KEY_DIR": key_dir,
        "SECRET_KEY": _secret_key(key_dir),
        "BASE_URL": base_url,
        "ALLOWED_HOSTS": hosts,
        "CSRF_TRUSTED_ORIGINS": [base_url],
        "SESSION_COOKIE_SECURE": is_https,
        "CSRF_COOKIE_SECURE": is_https,
        "DEFAULT_FROM_EMAIL": environment.get("NYUSATSU_EMAIL_FROM", "nyusatsu@localhost"),
        "SENDS_EMAIL": "EMAIL_URL" in environment,
        **environ.Env.email_url_config(environment.get("EMAIL_URL", "dummymail://")),
    }


def _database(url: str) -> dict[str, Any]:
    database: dict[str, Any] = environ.Env.db_url_config(url)
    # A bidder must hear quickly that the database is down, and not wait on it past the close.
    options = {"connect_timeout": 3, "pool": {"min_size": 1, "max_size": 16, "timeout": 3}}
    return database | {
        "OPTIONS": options | database.get("OPTIONS", {}),
        "CONN_HEALTH_CHECKS": True,
    }


def _secret_key(key_dir: Path | None) -> str:
    """There is no default: without a key, Django refuses whatever needs one."""
    if key_dir and (path := key_dir / "secret-key").exists():
        return path.read_text().strip()
    return ""
