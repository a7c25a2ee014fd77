from celery import shared_task

from journal import clock
from margin.services import calling, scheduling


@shared_task
def run_due() -> None:
    scheduling.run_due(clock.now())


@shared_task
def mark_overdue() -> None:
    calling.sweep()
