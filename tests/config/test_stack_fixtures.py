"""The fixtures that every other test stands on."""

import threading
from concurrent.futures import ThreadPoolExecutor

import httpx
import psutil
import pytest
from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.db import connection

from config.celery import app


def test_keys_are_there_without_a_database():
    assert (settings.KEY_DIR / "secret-key").read_text() == settings.SECRET_KEY


@pytest.mark.parametrize(
    ("name", "value"),
    [("fsync", "on"), ("listen_addresses", "127.0.0.1"), ("server_encoding", "UTF8")],
)
def test_database_is_set_up_as_in_service(db, name, value):
    with connection.cursor() as cursor:
        cursor.execute("SELECT current_setting(%s)", [name])
        assert cursor.fetchone() == (value,)


@pytest.mark.parametrize("attempt", [1, 2])
def test_committed_rows_are_gone_by_the_next_test(transactional_db, attempt):
    SessionStore().create()
    assert Session.objects.count() == 1


def test_sixty_threads_hold_connections_at_once(transactional_db):
    together = threading.Barrier(60, timeout=30)

    def backend_pid(_):
        try:
            connection.ensure_connection()
            together.wait()
            return connection.connection.info.backend_pid
        finally:
            connection.close()

    with ThreadPoolExecutor(together.parties) as threads:
        assert len(set(threads.map(backend_pid, range(together.parties)))) == 60


def test_workers_listen_on_their_own_queues(live):
    replies = {}
    for _ in range(30):
        replies = app.control.inspect(timeout=1, limit=2).active_queues() or {}
        if len(replies) == 2:
            break
    queues = {name.split("@")[0]: [q["name"] for q in found] for name, found in replies.items()}
    assert queues == {"deadlines": ["deadlines"], "worker": ["celery"]}


@pytest.mark.parametrize("victim", ["database", "web", "broker"])
def test_live_recovers_from_whatever_the_last_test_killed(live, victim):
    assert httpx.get(f"{live.url}/healthz", trust_env=False).status_code == 200
    assert Session.objects.count() == 0
    live.stack.child(victim).kill()
    assert not live.stack.child(victim).is_running


def test_celery_stands_still_outside_live_tests(stack, transactional_db):
    celery = [child for child in stack.children if child.name in ("beat", "deadlines", "worker")]
    states = {psutil.Process(child.pid).status() for child in celery if child.is_running}
    assert states <= {psutil.STATUS_STOPPED}
