"""Why a parameter is missing, in words that tell staff what to load."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from sheets.faults import Fault, fault


def short_history(held: int, needed: int) -> Fault:
    return fault(
        "short_history",
        "The curves cover %(held)s days, and %(needed)s are needed. Load earlier curves.",
        held=f"{held:,}",
        needed=f"{needed:,}",
    )


def broken_history(before: date, after: date) -> Fault:
    return fault(
        "broken_history",
        "There is no curve between %(before)s and %(after)s. Load those days.",
        before=before,
        after=after,
    )


def stale_history(latest: date, day: date) -> Fault:
    return fault(
        "stale_history",
        "The latest curve is of %(latest)s, too old for the review of %(day)s. Load later curves.",
        latest=latest,
        day=day,
    )


def not_reviewed(day: date) -> Fault:
    return fault("not_reviewed", "The review of %(day)s has not been made. Review now.", day=day)


def no_repo_factor(month: date) -> Fault:
    return fault(
        "no_repo_factor",
        "No repo factor for %(month)s has been reviewed. Enter or load one, then review.",
        month=f"{month:%Y-%m}",
    )


def no_spreads(as_of: date) -> Fault:
    return fault(
        "no_spread",
        "No spread submitted as of %(day)s has been reviewed. Load submissions, then review.",
        day=as_of,
    )


def not_in_review(issue: str, day: date) -> Fault:
    return fault(
        "not_in_review",
        "%(issue)s has no risk factor, as it was not among the issues outstanding at the review"
        " of %(day)s. Check its maturity, then review again.",
        issue=issue,
        day=day,
    )


def no_index_ratio(issue: str, day: date) -> Fault:
    return fault(
        "no_price",
        "The price of %(issue)s on %(day)s has no index ratio. Load it again with one.",
        issue=issue,
        day=day,
    )


def _by_code(*faults: Fault) -> Mapping[str, str]:
    return {each.code: each.template for each in faults}


# Whole sentences, since a translation cannot be put together from parts.
_FOR_AN_ISSUE = _by_code(
    fault(
        "short_history",
        "%(issue)s has no risk factor: the curves cover %(held)s days, and %(needed)s are needed."
        " Load earlier curves.",
    ),
    fault(
        "broken_history",
        "%(issue)s has no risk factor: there is no curve between %(before)s and %(after)s."
        " Load those days.",
    ),
    fault(
        "stale_history",
        "%(issue)s has no risk factor: the latest curve is of %(latest)s, too old for the review"
        " of %(day)s. Load later curves.",
    ),
    fault(
        "not_reviewed",
        "%(issue)s has no risk factor: the review of %(day)s has not been made. Review now.",
    ),
    fault(
        "no_spread",
        "%(issue)s has no reference spread: no submission as of %(day)s has been reviewed."
        " Enter or load one, then review.",
    ),
)
_OF_PRICES = _by_code(
    fault(
        "short_history",
        "%(issue)s has no risk factor: its prices cover %(held)s days, and %(needed)s are needed."
        " Load earlier prices, or a factor.",
    ),
    fault(
        "broken_history",
        "%(issue)s has no risk factor: it has no price between %(before)s and %(after)s."
        " Load those days, or a factor.",
    ),
    fault(
        "stale_history",
        "%(issue)s has no risk factor: its latest price is of %(latest)s, too old for the review"
        " of %(day)s. Load later prices, or a factor.",
    ),
)


def for_issue(gap: Fault, issue: str) -> Fault:
    """A gap in a whole review, as it bears on one issue."""
    return _reworded(gap, _FOR_AN_ISSUE, issue)


def of_prices(gap: Fault, issue: str) -> Fault:
    """A gap in a history, where that history is the issue's own prices."""
    return _reworded(gap, _OF_PRICES, issue)


def _reworded(gap: Fault, templates: Mapping[str, str], issue: str) -> Fault:
    template = templates.get(gap.code, gap.template)
    return replace(gap, template=template, params={**gap.params, "issue": issue})
