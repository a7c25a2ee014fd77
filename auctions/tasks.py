from celery import shared_task

from auctions.integrity import checking
from auctions.services import closing, reminding


@shared_task
def sweep() -> None:
    closing.sweep()


@shared_task
def remind() -> None:
    reminding.remind()


@shared_task
def check_integrity() -> None:
    checking.run_due()
