import pytest

from margin import collateral, withdrawals
from margin.services import calling
from tests.threads import Gate, outcome, start, together, wait_until_blocked_or_done

pytestmark = pytest.mark.django_db(transaction=True)


def test_withdrawals_that_race_take_no_more_than_the_excess(till):
    till.deposit(200)
    till.run(1, 100)
    outcomes = [outcome(each) for each in together([lambda: till.withdraw(40)] * 6)]
    assert sorted(outcomes) == ["done"] * 2 + ["into_shortfall"] * 4
    assert collateral.deposited_by_account(till.now) == {till.account.pk: 120}


def test_withdrawal_waits_for_a_run_that_is_calling_and_sees_its_requirement(till, monkeypatch):
    till.deposit(200)
    till.run(1, 100)
    with Gate(monkeypatch, calling, "outstanding_by_pot") as gate:
        run = gate.stop(till.run, 1, 200)
        wait_until_blocked_or_done(withdrawal := start(till.withdraw, 100))
    assert [outcome(run), outcome(withdrawal)] == ["done", "into_shortfall"]


def test_run_waits_for_a_withdrawal_under_way_and_calls_what_it_took(till, monkeypatch):
    till.deposit(200)
    till.run(1, 100)
    with Gate(monkeypatch, withdrawals, "objection") as gate:
        withdrawal = gate.stop(till.withdraw, 100)
        wait_until_blocked_or_done(run := start(till.run, 1, 200))
    assert [outcome(withdrawal), outcome(run)] == ["done", "done"]
    assert till.calls() == [("open", 100, "10:00")]
