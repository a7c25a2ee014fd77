"""Not named `tasks`, which Celery would find in every installation."""

from celery import shared_task

from demo import director


@shared_task
def let_robots_bid() -> None:
    director.let_robots_bid()


@shared_task
def keep_margin_going() -> None:
    director.keep_margin_going()
