"""Two defaults of one period, through the services. NYUSATSU_SIMULATIONS=200 tries more seeds."""

import os
from collections import Counter
from decimal import Decimal
from random import Random

import pytest

from auctions.bundles.making import make_bundle
from auctions.loss.running import Running
from auctions.models import Default, Trade
from auctions.replay.reading import read_keys
from auctions.replay.verifying import verify
from journal import keys
from margin.services.waterfalls import change_waterfall
from tests.auctions.simulations.playing import UNIT, Play
from tests.auctions.story import PRICES

M = 10**6
FUNDS = {"0012": 6_000 * M, "0034": 3_000 * M, "0056": 1_000 * M, "0098": 2_000 * M}
MARGINS = {"0098": 12_000 * M}
# When the second firm fails: it has just bid, it has just won, or the first default is over.
MOMENTS = ("has_bid", "has_won", "ended")


@pytest.mark.parametrize("seed", range(int(os.environ.get("NYUSATSU_SIMULATIONS", "3"))))
def test_every_line_ends_matched_and_every_yen_is_borne_within_the_caps(funded, cast, seed):
    chance = Random(seed)
    waterfall = change_waterfall(
        by=cast.staff,
        first_reserve_yen=chance.randrange(2_000 * M),
        second_reserve_yen=chance.randrange(2_000 * M),
        special_charge_multiple=Decimal(chance.choice(["0.33", "1", "1.5"])),
        has_duty_to_bid=seed % 4 < 2,
        has_bidding_order=seed % 4 < 3,
    )
    for firm in (cast.firm, cast.rival_firm, cast.third_firm):
        for issue in PRICES:
            face = chance.choice([-1, 1]) * chance.randint(1_000, 60_000) * UNIT
            funded.owe(firm, issue, face, -face * 99 // 100 + chance.randrange(M))

    plays = play_both(funded, chance, MOMENTS[seed % len(MOMENTS)])

    paid = Counter()
    for play in plays:
        default = Default.objects.get(id=play.default.id)
        final = Running(default).final
        check_the_book(default)
        check_the_loss(default, play.costs_yen, final)
        ledger = verify(
            make_bundle(by=cast.auditor, default=default), read_keys(keys.public_keys_pem())
        )
        assert (ledger.is_ended, ledger.final) == (True, final)
        for layer in final.sharing.tiers:
            payers = layer.by_firm or {
                default.firm.code if "defaulter" in layer.tier else "": layer.amount_yen
            }
            assert sum(payers.values()) == layer.amount_yen
            assert min(payers.values()) >= 0
            paid.update({(str(layer.tier), firm): yen for firm, yen in payers.items()})
    assert paid["first_reserve", ""] <= waterfall.first_reserve_yen
    assert paid["second_reserve", ""] <= waterfall.second_reserve_yen
    for firm, fund_yen in FUNDS.items():
        assert paid["defaulter_margin", firm] <= MARGINS.get(firm, 0)
        assert paid["survivors_fund", firm] + paid["defaulter_fund", firm] <= fund_yen
        assert paid["special_charge", firm] <= fund_yen * waterfall.special_charge_multiple


def play_both(story, chance, moment):
    first = Play(story, story.declare(), chance)
    steps = first.steps()
    firm = next((firm for what, firm in steps if what == moment and chance.random() < 0.7), None)
    if is_over := firm is None:
        story.end(first.default)
    second = Play(story, story.declare(firm or story.cast.rival_firm), chance)
    running = [steps, second.steps()]
    while running:
        if not next(chosen := chance.choice(running), None):
            running.remove(chosen)
    for play in [first, second][is_over:]:
        story.end(play.default)
    return first, second


def check_the_book(default):
    """The trades replace the frozen obligations exactly, and none is with a firm in default."""
    open_face = Counter()
    for obligation in default.obligations.all():
        open_face[obligation.issue_id] += obligation.face
    failed_at = dict(Default.objects.values_list("firm", "declared_at"))
    for trade in Trade.objects.filter(line__default=default).select_related("line"):
        open_face[trade.line.issue_id] -= trade.face if trade.line.face > 0 else -trade.face
        assert trade.firm_id not in failed_at or trade.traded_at < failed_at[trade.firm_id]
    assert set(open_face.values()) == {0}
    won = Trade.objects.filter(firm=default.firm).values_list("code", flat=True)
    assert set(won) <= set(default.obligations.values_list("code", flat=True))


def check_the_loss(default, costs_yen, final):
    traded_yen = sum(each.cash_yen for each in Trade.objects.filter(line__default=default))
    loss_yen = traded_yen - sum(each.cash_yen for each in default.obligations.all()) + costs_yen
    *tiers, uncovered = final.sharing.tiers
    assert final.loss.total_yen == loss_yen
    assert sum(each.amount_yen for each in tiers) + uncovered.amount_yen == max(loss_yen, 0)
    assert uncovered.amount_yen == max(loss_yen - sum(each.available_yen for each in tiers), 0)
