"""Against a real SMTP server on this machine."""

import email
import email.policy
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from aiosmtpd.controller import Controller
from django.db import connection
from django.db.models import F
from django.utils.translation import get_language

from config.celery import app
from config.stack import require_free
from journal import clock
from participants.models import Notice, Person
from participants.services.notices import notify
from participants.tasks import send_mail


class Postbox:
    def __init__(self):
        self.messages, self.unknown, self.is_full = [], set(), False

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.unknown:
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if self.is_full:
            return "452 Try later"
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.SMTP))
        return "250 OK"

    @property
    def recipients(self):
        return sorted(message["To"] for message in self.messages)


@pytest.fixture
def postbox(settings):
    postbox = Postbox()
    server = Controller(postbox, "127.0.0.1", require_free(0), server_hostname="localhost")
    server.start()
    settings.SENDS_EMAIL, settings.BASE_URL = True, "https://auctions.example.test"
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = server.hostname, server.port
    yield postbox
    server.stop()


def tell(*people, subject=None):
    def wording():
        words = {"en": "Bidding is open", "ja": "入札を開始しました"}[get_language()]
        return subject or words, words

    told = Person.objects.filter(id__in=[each.id for each in people]) if people else Person.objects
    notify(told.all(), event="opening", link="/rounds/D1-R1/", wording=wording)


def wait_out_the_retry():
    Notice.objects.exclude(retry_at=None).update(retry_at=clock.now())


def test_notice_is_sent_once_in_its_readers_language_with_a_full_link(cast, postbox):
    Person.objects.filter(id=cast.rival.id).update(language="ja")
    tell(cast.bidder, cast.rival)
    send_mail()
    send_mail()
    assert [(each["To"], each["Subject"]) for each in postbox.messages] == [
        ("bidder@example.test", "Bidding is open"),
        ("rival@example.test", "入札を開始しました"),
    ]
    lines = postbox.messages[1].get_content().splitlines()
    assert lines[:3] == ["入札を開始しました", "", "https://auctions.example.test/rounds/D1-R1/"]
    assert not Notice.objects.filter(sent_at=None).exists()


def test_beat_runs_the_task_on_the_default_queue(settings):
    assert send_mail.name in settings.CELERY_BEAT_SCHEDULE
    assert app.amqp.router.route({}, send_mail.name)["queue"].name == "celery"


def test_users_text_adds_no_header_and_is_not_decoded(cast, postbox):
    tell(cast.bidder, subject="Late\r\nBcc: other@example.test =?utf-8?q?hidden?=")
    send_mail()
    (message,) = postbox.messages
    assert message["Bcc"] is None
    assert message["Subject"] == "Late Bcc: other@example.test = ?utf-8?q?hidden?="


def test_bad_address_holds_up_nobody_else(cast, postbox):
    postbox.unknown.add(cast.bidder.email)
    tell(cast.bidder, cast.colleague, cast.rival)
    send_mail()
    assert postbox.recipients == [cast.colleague.email, cast.rival.email]
    assert Notice.objects.get(sent_at=None).person == cast.bidder


def test_refused_notice_waits_longer_each_time_and_is_sent_in_the_end(cast, postbox):
    postbox.is_full, waits = True, []
    tell(cast.bidder)
    for _ in range(3):
        wait_out_the_retry()
        send_mail()
        send_mail()
        waits.append(Notice.objects.get(sent_at=None).retry_at - clock.now())
    assert [wait.total_seconds() for wait in waits] == pytest.approx([5, 10, 20], abs=2)
    postbox.is_full = False
    wait_out_the_retry()
    send_mail()
    assert postbox.recipients == [cast.bidder.email]


def test_nothing_is_lost_while_the_server_is_down(cast, postbox, settings):
    tell(cast.bidder, cast.rival)
    port, settings.EMAIL_PORT = settings.EMAIL_PORT, require_free(0)
    send_mail()
    assert Notice.objects.filter(sent_at=None).count() == 2
    settings.EMAIL_PORT = port
    wait_out_the_retry()
    send_mail()
    assert postbox.recipients == [cast.bidder.email, cast.rival.email]


def test_workers_at_once_send_each_notice_once(transactional_db, cast, postbox):
    def work(_number):
        send_mail()
        connection.close()

    tell()
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(work, range(8)))
    assert postbox.recipients == sorted(Person.objects.values_list("email", flat=True))


def test_old_notices_and_those_of_people_who_have_left_are_not_sent(cast, postbox):
    tell(cast.bidder, cast.colleague, cast.rival)
    cast.bidder.notices.update(created_at=F("created_at") - timedelta(days=8))
    Person.objects.filter(id=cast.colleague.id).update(is_active=False)
    send_mail()
    assert postbox.recipients == [cast.rival.email]


def test_nothing_is_sent_or_marked_without_a_mail_server(cast, postbox, settings):
    settings.SENDS_EMAIL = False
    tell(cast.bidder)
    send_mail()
    assert (postbox.messages, Notice.objects.get().sent_at) == ([], None)
