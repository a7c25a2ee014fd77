from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from threading import Barrier

import pytest
from django.db import connection, transaction

from bonds.models import Curve, Issue, Price
from journal import clock
from journal import services as journal
from journal.models import Entry
from margin import explaining, requirements
from margin.models import AccountMargin, Fund, MarginSettings, Run
from margin.models.inputs import AccountOwner, Guarantee, NetWorth
from margin.rules.figures import Figures
from margin.services import running
from participants.models import Account, Firm
from sheets.faults import Refused
from tests.margin.runs.house import (
    DAY,
    FIVE,
    MILLION,
    PARAMETERS,
    TEN,
    account_of,
    at,
    margin_of,
)

BILLION = 1000 * MILLION
WORKED_YEN = 20_229_071


def parts(margin):
    return margin.funds_only_yen, margin.replacement_yen, margin.repo_yen, margin.impact_yen


def codes(result):
    return [each.code for each in result.faults]


def record(model, **fields):
    model.objects.create(day=DAY, recorded_at=clock.now(), **fields)


def test_four_parts_come_out_as_on_paper(worked, cast):
    run = worked.run()
    assert parts(margin_of(run, cast.firm)) == (1_333_334, 17_997_000, 110_051, 788_686)
    assert margin_of(run, cast.firm).requirement_yen == WORKED_YEN
    assert margin_of(run, cast.rival_firm).requirement_yen == 0


def test_explanation_reaches_the_issue_and_the_offset(worked, cast):
    margin = explaining.explain(worked.run(), account_of(cast.firm)).margin
    workings = margin.workings[margin.replacement.basis]
    risks = {each.issue: each.risk_yen for each in workings.replacement.issues}
    assert risks == {TEN: 30_003_000, FIVE: -20_010_000}
    assert [each.credit_yen for each in workings.replacement.offsets] == [32_016_000]
    assert [each.risk_yen for each in workings.repo.issues] == [10_001, 100_050]
    assert [each.charge_yen for each in workings.impact.issues] == [366_032, 422_654]


def test_run_1_takes_the_larger_position_and_run_2_the_adjusted(house, cast):
    house.owe(cast.firm, TEN, BILLION, DAY)
    house.owe(cast.firm, TEN, 9 * BILLION, house.day_before)
    house.owe(cast.rival_firm, TEN, BILLION, DAY)
    house.owe(cast.rival_firm, TEN, -BILLION)
    first, second = house.run(1), house.run(2)
    assert [margin_of(run, cast.firm).replacement_yen for run in (first, second)] == [30_000_000, 0]
    assert margin_of(first, cast.rival_firm).replacement_yen == 30_003_000


def test_each_run_takes_repos_up_to_its_hour_and_no_trade_of_the_day(house, cast):
    house.owe(cast.firm, TEN, 8 * BILLION, assumed_at=at(DAY, 0))
    for hour, minute in ((7, 0), (11, 0), (11, 1), (14, 1)):
        house.owe(cast.firm, TEN, BILLION, kind="general_repo", assumed_at=at(DAY, hour, minute))
    found = [margin_of(house.run(number), cast.firm).impact_yen for number in (1, 2, 3)]
    assert found == [366_032, 2 * 366_032, 3 * 366_032]


def test_auction_trade_counts_before_a_snapshot_holds_it(house, cast):
    house.owe(cast.firm, TEN, BILLION, snapshot=None)
    assert margin_of(house.run(), cast.firm).impact_yen == 366_032


def test_daily_figure_has_the_whole_days_trades_and_its_repos_to_14(house, cast):
    for kind, minute in (("outright", 30), ("general_repo", 0), ("general_repo", 1)):
        house.owe(
            cast.firm, TEN, BILLION, DAY, kind=kind, assumed_at=at(house.day_before, 14, minute)
        )
    margin = margin_of(house.run(), cast.firm)
    assert (margin.daily_replacement_yen, margin.daily_repo_yen) == (60_000_000, 20_000)
    assert (margin.daily_impact_yen, margin.impact_yen) == (2 * 366_032, 3 * 366_032)


def test_run_3_averages_corrected_days_and_leaves_out_a_stopped_one(house, cast):
    house.owe(cast.firm, TEN, 5 * BILLION, DAY)
    house.run()
    house.owe(cast.firm, TEN, -4 * BILLION, DAY)
    house.run(by=cast.staff)
    house.open(date(2025, 6, 5))
    house.owe(cast.firm, TEN, BILLION)
    house.set_parameters("risk", {})
    house.run()
    house.open(date(2025, 6, 6))
    house.run()
    assert margin_of(house.run(2), cast.firm).replacement_yen == 0
    assert margin_of(house.run(3), cast.firm).replacement_yen == (30_000_000 + 0) // 2


def test_payments_count_for_120_business_days(house, cast):
    # Back from June to 3 December, by month: 2 + 20 + 21 + 20 + 18 + 19 + 20.
    house.pay(cast.firm, 100, date(2024, 12, 3))
    house.pay(cast.firm, 10**9, date(2024, 12, 2))
    assert margin_of(house.run(), cast.firm).funds_only_yen == 50


def without_price(house):
    Price.objects.filter(issue__code=FIVE).delete()
    Curve.objects.all().delete()


def with_stale_price(house):
    Price.objects.filter(issue__code=FIVE).update(day=date(2025, 6, 2))


def without_factor(house):
    house.set_parameters("risk", PARAMETERS["risk"] | {"factors": {TEN: "3"}})


def without_spread(house):
    house.set_parameters("spreads", {"spreads": {TEN: "0.5"}})


@pytest.mark.parametrize("spoil", [without_price, with_stale_price, without_factor, without_spread])
def test_gap_in_one_issue_stops_only_its_holders_and_lowers_nothing(worked, cast, spoil):
    worked.owe(cast.rival_firm, TEN, BILLION)
    first = worked.run(1)
    spoil(worked)
    second = worked.run(2)
    assert parts(margin_of(second, cast.firm)) == (None,) * 4
    in_force = requirements.margin_by_account()
    stopped, rival = (in_force[account_of(firm).pk] for firm in (cast.firm, cast.rival_firm))
    assert (stopped.requirement_yen, stopped.run, rival.run) == (WORKED_YEN, first, second)
    assert FIVE in cast.staff.notices.get(event__endswith="stopped").body
    assert [each.margin_yen for each in requirements.history(cast.firm)] == [WORKED_YEN, None]
    assert explaining.explain(second, account_of(cast.firm)).margin is None
    assert running.reproduce(second) == []


def test_stale_obligations_stop_every_account(worked):
    run = running.run(day=worked.tomorrow, number=1)
    assert {tuple(codes(each)) for each in run.margins.all()} == {("stale_obligations",)}
    assert not run.margins.exclude(daily_impact_yen=None).exists()


def test_empty_house_says_that_it_has_no_obligations(cast):
    assert codes(margin_of(running.run(day=DAY, number=1), cast.firm)) == ["no_snapshot"]


def test_position_with_no_cash_payments_stops(house, cast):
    account = Account.objects.create(firm=cast.firm, code="0012-2")
    house.owe(account, TEN, BILLION)
    assert codes(margin_of(house.run(), account)) == ["no_cash_payments"]


def test_unknown_morning_is_not_taken_for_a_quiet_one(house, cast):
    house.open(date(2025, 6, 5))
    house.day = date(2025, 6, 6)
    house.day_before = date(2025, 6, 5)
    house.new_snapshot()
    assert codes(margin_of(house.run(2), cast.firm)) == ["no_futures_price"]


def test_emergency_raises_runs_2_and_3_only(worked, cast):
    worked.move_future("135.80")
    first, second = worked.run(1), worked.run(2)
    assert margin_of(first, cast.firm).requirement_yen == WORKED_YEN
    raised = margin_of(second, cast.firm)
    # 20,229,070⅓ × 1.5
    assert (raised.requirement_yen, raised.emergency_yen) == (30_343_606, 10_114_535)
    assert margin_of(worked.run(3), cast.firm).emergency_yen > 0


def test_guaranteed_firm_and_its_parent_are_each_raised_on_their_sum(house, cast):
    record(Guarantee, firm=cast.firm, parent=cast.rival_firm)
    pair = {cast.firm: 1000, cast.rival_firm: 3000}
    for firm, yen in pair.items():
        house.pay(firm, yen)
    quiet = house.run(2)
    assert [margin_of(quiet, firm).requirement_yen for firm in pair] == [1000, 3000]
    house.move_future("144.20")
    run = house.run(3)
    assert [margin_of(run, firm).requirement_yen for firm in pair] == [6000, 6000]
    assert explaining.explain(run, account_of(cast.firm)).emergency.taken_with == ["0034"]
    house.owe(cast.rival_firm, FIVE, BILLION)
    without_spread(house)
    assert codes(margin_of(house.run(3, cast.staff), cast.firm)) == ["guaranteed_margin_stopped"]


@pytest.mark.parametrize(("worth", "passes"), [(310, True), (309, False), (None, None)])
def test_agency_participant_is_tested_on_its_clients_margin(house, cast, worth, passes):
    house.pay(cast.firm, 160)
    clients = [("G", 300), ("X", 150), ("X", 130), ("Y", 240), ("Z", 260)]
    for number, (client, yen) in enumerate(clients):
        account = Account.objects.create(firm=cast.firm, code=f"0012-C{number}")
        kind = "group_client" if client == "G" else "outside_client"
        record(AccountOwner, account=account, kind=kind, client=client)
        house.pay(account, yen)
    if worth:
        record(NetWorth, firm=cast.firm, net_worth_yen=worth)
    result = house.run().net_worths.get()
    assert (result.half_of_group_yen, result.required_yen, result.passes) == (230, 310, passes)
    assert cast.staff.notices.filter(event__endswith="net-worth").exists() == (not passes)


def test_correction_is_a_new_revision_and_the_old_one_stays(worked, cast):
    first = worked.run()
    worked.pay(cast.firm, 2 * MILLION)
    assert worked.run() == first
    corrected = worked.run(by=cast.staff)
    assert (corrected.revision, margin_of(first, cast.firm).requirement_yen) == (2, WORKED_YEN)
    assert requirements.margin_by_account()[account_of(cast.firm).pk].funds_only_yen == 2 * MILLION


def test_correcting_an_earlier_run_leaves_the_later_in_force(worked, cast):
    worked.run(1)
    second = worked.run(2)
    worked.run(1, by=cast.staff)
    assert requirements.margin_by_account()[account_of(cast.firm).pk].run == second


def test_run_that_cannot_be_made_is_refused(cast):
    for change, code in [
        ({"by": cast.auditor, "reason": "Why not."}, "wrong_role"),
        ({"by": cast.staff, "reason": " "}, "missing"),
        ({"number": 4}, "no_such_run"),
        ({"day": date(2025, 6, 7)}, "closed_day"),
        ({"day": clock.today() + timedelta(days=1)}, "not_yet"),
    ]:
        with pytest.raises(Refused, match=code):
            running.run(**{"day": DAY, "number": 1} | change)
    assert not Run.objects.exists()


def test_run_is_reproduced_after_everything_has_been_corrected(worked, cast):
    worked.owe(cast.failing_firm, TEN, 7 * BILLION)
    worked.owe(cast.affiliate_firm, FIVE, 9 * BILLION)
    worked.move_future("135.80")
    record(Guarantee, firm=cast.firm, parent=cast.failing_firm)
    record(AccountOwner, account=account_of(cast.firm), kind="outside_client", client="X")
    runs = [worked.run(number) for number in (1, 2, 3)]

    Price.objects.update(clean_price=90)
    Curve.objects.update(yields={"10": "1"})
    Issue.objects.update(coupon=1, matures_on=date(2040, 1, 20))
    Firm.objects.update(group=None)
    MarginSettings.of(Figures(floor_percent=90, average_of_highest=1, least_fund_yen=1)).save()
    record(Guarantee, firm=cast.firm, parent=None)
    record(AccountOwner, account=account_of(cast.firm), kind="own")
    worked.owe(cast.firm, TEN, BILLION, snapshot=None)
    worked.owe(Account.objects.create(firm=cast.firm, code="0012-2"), TEN, BILLION, snapshot=None)
    worked.new_snapshot()
    worked.pay(cast.firm, BILLION)
    worked.deposit(cast.firm, BILLION)
    worked.move_future("140")
    worked.set_parameters("repo", {"percent": "9"})

    assert [running.reproduce(Run.objects.get(pk=run.pk)) for run in runs] == [[], [], []]


def test_reproducing_finds_a_figure_that_was_altered(worked, cast):
    run = worked.run()
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
    AccountMargin.objects.filter(account__firm=cast.firm).update(repo_yen=1)
    assert running.reproduce(run) == [("0012-1", "repo_yen", 1, 110_051)]


def in_threads(*jobs):
    together = Barrier(len(jobs))

    def alone(job):
        try:
            together.wait()
            return job()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(alone, jobs))


@pytest.mark.django_db(transaction=True)
def test_many_callers_at_once_make_one_run(worked):
    assert len(set(in_threads(*[worked.run] * 6))) == 1
    assert (Run.objects.count(), Fund.objects.count()) == (1, 1)
    assert Entry.objects.filter(kind="margin.run").count() == 1


@pytest.mark.django_db(transaction=True)
def test_house_stream_is_free_while_a_run_computes(worked, monkeypatch):
    @transaction.atomic
    def write():
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL lock_timeout = '2s'")
        return journal.lock(journal.HOUSE).name

    taken = []
    monkeypatch.setattr(
        running.run_notices, "tell_staff", lambda *_: taken.extend(in_threads(write))
    )
    worked.run()
    assert taken == ["house"]
