from celery import shared_task

from loads import services


@shared_task
def work() -> None:
    services.work_through_queue()
