"""The requirements in force. A run that stopped gave none, so the one before it stands."""

from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Count, OuterRef, Q, Subquery, Sum

from journal import clock
from margin.models import AccountMargin, FundOverride, FundShare, Period, Run
from participants.models import Account, Firm

LATEST_FIRST = ("-run__day", "-run__number", "-run__revision")


@dataclass(frozen=True)
class FundRequirement:
    requirement_yen: int
    share: FundShare | None  # as computed; none only for an override before any fund
    override: FundOverride | None
    is_frozen: bool = False  # by a default period, and then from no run

    @property
    def run(self) -> Run | None:
        return self.share.fund.run if self.share else None


@dataclass(frozen=True)
class Rise:
    yen: int
    run: Run


@dataclass(frozen=True)
class Point:
    """A firm's figures in one run. None where the run stopped, or made no fund."""

    run: Run
    margin_yen: int | None
    fund_yen: int | None


def margin_by_account(firm: Firm | None = None) -> dict[int, AccountMargin]:
    """By account id, each with its `run`. An account that never had a figure is absent."""
    accounts = firm.accounts.all() if firm else Account.objects.all()
    given = AccountMargin.objects.filter(requirement_yen__isnull=False)
    found: dict[int, AccountMargin] = {}
    # The latest run usually answers for all, which saves searching every account's past.
    if latest := Run.objects.first():
        rows = given.filter(run=latest, account__in=accounts).select_related("run", "account")
        found = {each.account_id: each for each in rows}
    last = given.filter(account=OuterRef("pk")).order_by(*LATEST_FIRST).values("pk")[:1]
    earlier = accounts.exclude(pk__in=found).annotate(last=Subquery(last)).values("last")
    rows = given.filter(pk__in=earlier).select_related("run", "account")
    return found | {each.account_id: each for each in rows}


def fund_by_firm(at: datetime | None = None) -> dict[int, FundRequirement]:
    """By firm id, with any override or freeze. A firm that never had a figure is absent."""
    at, found = at or clock.now(), _unfrozen_funds()
    if (period := Period.at(at)) and period.is_frozen(at):
        for firm, yen in period.frozen_yen.items():
            override = found[firm].override if firm in found else None
            found[firm] = FundRequirement(yen, None, override, is_frozen=True)
    return found


def default_margin_by_firm(period: Period) -> dict[int, Rise]:
    """The highest rise so far that the freeze has kept from each firm, by firm id."""
    frozen = period.frozen_yen
    overrides = FundOverride.objects.order_by("firm_id", "-id").distinct("firm_id")
    overridden = [each.firm_id for each in overrides if each.requirement_yen is not None]
    shares = (
        FundShare.objects.filter(
            firm__in=frozen.keys() - overridden,
            fund__run__day__range=(period.first_day, period.last_day),
            requirement_yen__isnull=False,
        )
        .order_by("firm_id", "fund__run__day", "-fund__run__revision")
        .distinct("firm_id", "fund__run__day")
    )
    highest: dict[int, tuple[int, int]] = {}
    for firm, yen, run in shares.values_list("firm_id", "requirement_yen", "fund__run_id"):
        if (rise := (yen or 0) - frozen[firm]) > highest.get(firm, (0, 0))[0]:
            highest[firm] = rise, run
    runs = Run.objects.in_bulk({run for _rise, run in highest.values()})
    return {firm: Rise(rise, runs[run]) for firm, (rise, run) in highest.items()}


def _unfrozen_funds() -> dict[int, FundRequirement]:
    given = FundShare.objects.filter(requirement_yen__isnull=False)
    last = given.filter(firm=OuterRef("pk")).order_by("-fund__run__day", "-fund__run__revision")
    ids = Firm.objects.annotate(last=Subquery(last.values("pk")[:1])).values("last")
    shares = {each.firm_id: each for each in given.filter(pk__in=ids).select_related("fund__run")}
    found = {
        firm: FundRequirement(share.requirement_yen, share, None)
        for firm, share in shares.items()
        if share.requirement_yen is not None
    }
    for each in FundOverride.objects.order_by("firm_id", "-id").distinct("firm_id"):
        if each.requirement_yen is not None:
            share = shares.get(each.firm_id)
            found[each.firm_id] = FundRequirement(each.requirement_yen, share, each)
    return found


def history(firm: Firm, since: date = date.min) -> list[Point]:
    """The last revision of each run that took the firm in, oldest first."""
    runs = Run.objects.filter(day__gte=since).order_by("day", "number", "-revision")
    standing = list(runs.distinct("day", "number"))
    totals = (
        AccountMargin.objects.filter(account__firm=firm, run__in=standing)
        .order_by()
        .values_list("run_id")
        .annotate(yen=Sum("requirement_yen"), stopped=Count("pk", filter=Q(requirement_yen=None)))
    )
    margins = {run: None if stopped else yen for run, yen, stopped in totals}
    shares = firm.fund_shares.filter(fund__run__in=standing)
    funds = dict(shares.values_list("fund__run_id", "requirement_yen"))
    return [Point(run, margins[run.pk], funds.get(run.pk)) for run in standing if run.pk in margins]
