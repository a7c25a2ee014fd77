"""The requirements in force. A run that stopped gave none, so the one before it stands."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Count, OuterRef, Q, Subquery, Sum

from margin.models import AccountMargin, FundOverride, FundShare, Run
from participants.models import Account, Firm

LATEST_FIRST = ("-run__day", "-run__number", "-run__revision")


@dataclass(frozen=True)
class FundRequirement:
    requirement_yen: int
    share: FundShare | None  # as computed; none only for an override before any fund
    override: FundOverride | None

    @property
    def run(self) -> Run | None:
        return self.share.fund.run if self.share else None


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


def fund_by_firm() -> dict[int, FundRequirement]:
    """By firm id, with staff's overrides. A firm that never had a figure is absent."""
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
