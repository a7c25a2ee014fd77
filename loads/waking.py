"""Telling a worker that a file is waiting, which saves only the wait for the next sweep."""

import logging

from celery import current_app
from kombu.exceptions import OperationalError

logger = logging.getLogger(__name__)

# Workers wait for the broker for ever. Someone uploading a file must not.
_IMPATIENT = {"max_retries": 0, "socket_connect_timeout": 1, "socket_timeout": 1}


def wake_a_worker() -> None:
    try:
        with current_app.connection_for_write(transport_options=_IMPATIENT) as broker:
            current_app.send_task(
                "loads.tasks.work", connection=broker, retry=False, ignore_result=True
            )
    except OperationalError:
        logger.warning("The broker does not answer. The load will start once it is back.")
