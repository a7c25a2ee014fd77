"""History as PostgreSQL itself protects it, and as the journal tells it."""

from uuid import uuid4

import pytest
from django.apps import apps
from django.db import DatabaseError, connection, transaction

from auctions.models import Stage, Sweep
from auctions.rules.bids import WholeBid
from auctions.services import intervening, proposing, telephoning
from auctions.services.bidding import Draft
from journal import keys
from journal.models import Entry, Stream
from journal.rules import check_chain
from margin.models import Obligation, Snapshot
from tests.auctions.story import ADVICE, FAIR_YEN


def is_refused(statement):
    table = statement.removeprefix("DELETE FROM").removeprefix("UPDATE").removeprefix("TRUNCATE")
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)
            transaction.set_rollback(True)
    except DatabaseError as error:
        return "pgtrigger" in str(error) and f" {table.split()[0]} table" in str(error)
    return False


def add_blank_row(model):
    """A row trigger needs a row to refuse. The test's transaction undoes all of this."""
    table, key = model._meta.db_table, model._meta.pk.column
    with connection.cursor() as cursor:
        for field in model._meta.fields:
            if not field.primary_key:
                cursor.execute(f'ALTER TABLE {table} ALTER "{field.column}" DROP NOT NULL')
        for constraint in model._meta.constraints:
            cursor.execute(f"ALTER TABLE {table} DROP CONSTRAINT IF EXISTS {constraint.name}")
        cursor.execute(f"INSERT INTO {table} ({key}) VALUES (1)")
    connection.check_constraints()


def interrupted_round(story, cast):
    round = story.first_stage()
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN})
    draft = Draft(uuid4(), {"ALL": [WholeBid(FAIR_YEN)]})
    telephoning.enter(
        by=cast.staff, round=round, firm=cast.rival_firm, caller="The dealer", draft=draft
    )
    intervening.suspend(by=cast.staff, round=round, reason="A fault.")
    intervening.resume(by=cast.staff, round=round, reason="Mended.", advice=ADVICE)
    return round


@pytest.fixture
def ended(story, cast):
    round = interrupted_round(story, cast)
    story.confirm(story.finish(round))
    story.end(round.default)
    return round


def test_every_table_of_history_refuses_update_delete_and_truncate(ended):
    own = [
        model
        for app in ("auctions", "journal")
        for model in apps.get_app_config(app).get_models(include_auto_created=True)
    ]
    connection.check_constraints()  # PostgreSQL truncates nothing while checks are pending
    statements = []
    for model in {*own, Obligation, Snapshot} - {Sweep}:
        table = model._meta.db_table
        if not model.objects.exists():
            add_blank_row(model)
        change = "head = ''" if model is Stream else "id = -id - 1"
        statements += [
            f"UPDATE {table} SET {change}",
            f"DELETE FROM {table}",
            f"TRUNCATE {table} CASCADE",
        ]

    assert [each for each in statements if not is_refused(each)] == []
    assert not is_refused("DELETE FROM auctions_sweep")


def test_rows_that_change_state_keep_their_terms_and_their_final_state(story, cast):
    round = interrupted_round(story, cast)
    proposing.propose_cancellation(by=cast.staff, round=round, reason="A fault.", advice=ADVICE)
    story.declare(cast.third_firm)
    statements = [
        "UPDATE auctions_default SET is_drill = true",
        "UPDATE auctions_round SET secret = ''",
        f"UPDATE auctions_round SET stage = {Stage.SECOND}",
        "UPDATE auctions_invitation SET voided_at = NULL",
        "UPDATE auctions_proposal SET plan = '{}' WHERE state = 'waiting'",
        "UPDATE auctions_proposal SET state = 'waiting' WHERE state = 'approved'",
        "UPDATE auctions_telephonedbid SET lots = '{}'",
        "UPDATE auctions_intervention SET reason = '' WHERE advice = ''",
        "UPDATE auctions_intervention SET advice = 'other' WHERE advice <> ''",
    ]

    assert [each for each in statements if not is_refused(each)] == []


def test_journal_tells_the_whole_default_in_chains_that_verify(ended):
    for stream in Stream.objects.all():
        records = [entry.as_record() for entry in stream.entries.order_by("position")]
        assert check_chain(stream.name, records, keys.public_keys()) == stream.head

    story = Entry.objects.filter(stream="D1").order_by("position")
    assert [entry.kind for entry in story if not entry.kind.startswith("proposal.")] == [
        "default.declared",
        "round.announced",
        "round.suspended",
        "round.resumed",
        "round.closed",
        "round.tallied",
        "lots.confirmed",
        "default.ended",
    ]
    assert story.get(kind="round.closed").data["heads"] == {
        "D1-R1/0012": {"position": "1", "hash": ended.submissions.get().entry.hash},
        "D1-R1/0034": {"position": "0", "hash": "0" * 64},
        "D1-R1/0056": {"position": "0", "hash": "0" * 64},
    }
