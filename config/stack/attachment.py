"""Pointing this process, whose settings were loaded before the stack began, at the stack."""

import os
from collections.abc import Mapping
from typing import Any, cast

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import DEFAULT_DB_ALIAS, connections

from config.celery import app
from config.deployment import settings_from


class Attachment:
    def __init__(self) -> None:
        self._applied = settings_from(os.environ)
        self._replaced: dict[str, Any] = {}

    def point_at(self, environment: Mapping[str, str]) -> None:
        """Change only what this environment changes, so that other overrides survive."""
        wanted = settings_from(environment)
        for name, value in wanted.items():
            if value != self._applied.get(name):
                previous = _replace(name, value)
                self._replaced.setdefault(name, previous)
        self._applied = wanted

    def undo(self) -> None:
        while self._replaced:
            _replace(*self._replaced.popitem())


def _replace(name: str, value: Any) -> Any:
    if name == "DATABASES":
        return {DEFAULT_DB_ALIAS: _replace_database(value[DEFAULT_DB_ALIAS])}
    try:
        previous = getattr(settings, name, None)
    except ImproperlyConfigured:  # Django's answer for an empty SECRET_KEY
        previous = ""
    setattr(settings, name, value)
    if name == "CELERY_BROKER_URL":
        _replace_broker(value)
    return previous


def _replace_database(database: dict[str, Any]) -> dict[str, Any]:
    connection: Any = connections[DEFAULT_DB_ALIAS]  # the stubs know nothing of pools
    connection.close()
    connection.close_pool()
    previous = dict(connection.settings_dict)
    # In place, since the settings and every thread's connection share this one dictionary.
    connection.settings_dict.update(database)
    return previous


def _replace_broker(url: str) -> None:
    # Celery lets a CELERY_BROKER_URL in the environment beat `broker_url`, but not these two.
    app.conf.update(broker_read_url=url, broker_write_url=url)
    # It has no public way to drop the pools that remember the last broker.
    cast(Any, app)._after_fork()
