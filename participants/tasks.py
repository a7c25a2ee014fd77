from celery import shared_task

from participants.services import mail


@shared_task
def send_mail() -> None:
    mail.send_unsent()
