from celery import shared_task

from auctions.services import closing, reminding


@shared_task
def sweep() -> None:
    closing.sweep()


@shared_task
def remind() -> None:
    reminding.remind()
