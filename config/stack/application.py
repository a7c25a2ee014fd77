"""The product's own processes: the web server, two Celery workers and beat."""

import sys
from collections.abc import Mapping
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from config.stack.children import Program
from config.stack.ports import HOST

_ROOT = Path(__file__).resolve().parents[2]
_WEB_THREADS = 12  # fewer than the connections in its database pool
_WORKER_THREADS = 4


def programs(port: int, environment: Mapping[str, str]) -> list[Program]:
    celery = ["celery", "--app=config.celery", "--quiet"]
    worker = [*celery, "worker", "--without-mingle", "--without-gossip", "--without-heartbeat"]
    commands = {
        "web": [
            *("granian", "--interface=wsgi", f"--host={HOST}", f"--port={port}", "--no-ws"),
            *("--workers=1", f"--blocking-threads={_WEB_THREADS}"),
            # Granian counts open connections here, idle ones included.
            *("--backpressure=1024", "--workers-kill-timeout=3", "config.wsgi:application"),
        ],
        # Deadlines have a worker to themselves, so that a close never queues behind slow mail.
        "deadlines": [*worker, "--hostname=deadlines@%h", "--queues=deadlines", "--pool=solo"],
        "worker": [
            *(*worker, "--hostname=worker@%h", "--queues=celery"),
            *("--pool=threads", f"--concurrency={_WORKER_THREADS}"),
        ],
        "beat": [*celery, "beat"],
    }
    environment = {**environment, "CELERY_SKIP_CHECKS": "1", "PYTHONUNBUFFERED": "1"}
    return [
        Program(name, [sys.executable, "-m", *command], _ROOT, environment)
        for name, command in commands.items()
    ]


def is_healthy(port: int) -> bool:
    connection = HTTPConnection(HOST, port, timeout=5)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == HTTPStatus.OK
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
