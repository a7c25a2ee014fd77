"""The entries of a default's own streams."""

from collections.abc import Mapping

from django.utils.translation import gettext_lazy as _

from auctions.audit.kinds.wording import Detail, Kind, count, listed, moment, one_of, some_of, yes
from auctions.models import Intervention, Proposal, Stage
from doors.figures import number, signed

_REFUSALS = {
    "late": _("It arrived after the close"),
    "not_open_yet": _("It arrived before the opening"),
    "suspended": _("Bidding was suspended"),
    "cancelled": _("The round was cancelled"),
    "busy": _("The system was busy"),
    "not_invited": _("The firm was not invited"),
    "not_undertaken": _("The firm had not accepted the confidentiality notice"),
    "not_checker": _("The sender was not its checker"),
    "already_decided": _("Someone had already dealt with it"),
    "id_reused": _("Its id had been used for other bids"),
    "changed_by_colleague": _("A colleague had changed the same lot"),
    "invalid": _("It broke a bidding rule"),
}
_WAYS = {"page": _("On a page"), "api": _("Through the API"), "download": _("As a download")}


def _leaders(leaders: Mapping[str, Mapping[str, str]]) -> str:
    return listed(
        f"{lot} {leader['firm']} {signed(leader['amount_yen'])}" for lot, leader in leaders.items()
    )


_REASON = Detail(_("Reason"), "reason")
_CLOSES = Detail(_("Closes"), "closes_at", moment)
_CALLER = Detail(_("Caller's name"), "caller")
_AWARDS = Detail(_("Awards"), "awards", count, is_sealed=True)
_STEP = Detail(_("Step"), "step", one_of(dict(Proposal.Kind.choices)))
_STAGE = one_of({str(value): label for value, label in Stage.choices})
_VERDICT = (_STEP, Detail(_("Proposed by"), "proposed_by"), Detail(_("Remark"), "remark"))

KINDS = {
    "default.declared": Kind(
        _("Declared the default"),
        _REASON,
        Detail(_("Obligations as of"), "obligations_as_of"),
        Detail(_("Lines"), "lines", count),
    ),
    "default.ended": Kind(
        _("Ended the default"),
        Detail(_("Loss, ¥"), "loss.total_yen", signed),
        Detail(_("Open face, estimated"), "fair_amounts", listed),
        Detail(_("Returns to the estate, ¥"), "sharing.to_estate_yen", number),
    ),
    "bundle.downloaded": Kind(_("Downloaded the audit bundle")),
    "proposal.made": Kind(
        _("Proposed a step"),
        _STEP,
        Detail(_("Stage"), "plan.stage", _STAGE),
        Detail(_("Reason"), "plan.reason"),
        Detail(_("Loss, ¥"), "plan.loss.total_yen", signed),
        Detail(_("Line"), "plan.line"),
        Detail(_("Leading bids, ¥"), "plan.leaders", _leaders, is_sealed=True),
    ),
    "proposal.approved": Kind(_("Approved a step"), *_VERDICT),
    "proposal.rejected": Kind(_("Rejected a step"), *_VERDICT),
    "proposal.withdrawn": Kind(_("Withdrew a proposal"), *_VERDICT),
    "round.announced": Kind(
        _("Announced the round"),
        Detail(_("Stage"), "stage", _STAGE),
        Detail(_("Opens"), "opens_at", moment),
        _CLOSES,
        Detail(_("Lots"), "lots", count),
        Detail(_("Invited"), "invited", count),
        Detail(_("Uniform pricing"), "uniform", yes),
        Detail(_("Whole lots only"), "whole_lots", yes),
        Detail(_("Commitment to the draw's secret"), "commitment"),
    ),
    "round.extended": Kind(_("Extended the round"), _CLOSES, _REASON, is_intervention=True),
    "round.suspended": Kind(_("Suspended the round"), _REASON, is_intervention=True),
    "round.resumed": Kind(_("Resumed the round"), _CLOSES, _REASON, is_intervention=True),
    "round.closed_early": Kind(_("Closed the round early"), _REASON, is_intervention=True),
    "round.released": Kind(_("Released the held round"), _REASON, is_intervention=True),
    "round.cancelled": Kind(_("Cancelled the round"), _REASON, is_intervention=True),
    "advice.recorded": Kind(
        _("Recorded the advice on an earlier change"),
        Detail(_("Change"), "about", one_of(dict(Intervention.Kind.choices))),
        Detail(_("When"), "made_at", moment),
    ),
    "round.closed": Kind(
        _("Noticed the close"),
        _CLOSES,
        Detail(_("Held, because it was noticed late"), "is_held", yes),
    ),
    "round.tallied": Kind(
        _("Tallied the round, which unsealed its bids"),
        Detail(_("Submissions in the seed"), "digests", count, is_sealed=True),
        _AWARDS,
        Detail(_("Seed"), "seed", is_sealed=True),
    ),
    "lots.confirmed": Kind(
        _("Confirmed first-stage lots"),
        Detail(
            _("Lots and their winners"),
            "awards",
            lambda awards: listed(f"{each['lot']} {each['firm']}" for each in awards),
            is_sealed=True,
        ),
    ),
    "lots.passed": Kind(
        _("Passed lots to the second stage"),
        Detail(_("Lots"), "lots", listed),
        is_intervention=True,
    ),
    "bids.voided": Kind(
        _("Voided the bids of a firm in default"),
        Detail(_("Its own default"), "because_of"),
        is_intervention=True,
    ),
    "confidentiality.accepted": Kind(_("Accepted the confidentiality notice")),
    "portfolio.viewed": Kind(_("Saw the portfolio"), Detail(_("How"), "through", one_of(_WAYS))),
    "submission.received": Kind(
        _("Sent a submission"),
        Detail(_("Telephoned by"), "telephoned.caller"),
        Detail(_("Checked by"), "telephoned.checked_by"),
        Detail(_("Digest"), "digest", is_sealed=True),
    ),
    "submission.refused": Kind(
        _("Had a submission refused"), Detail(_("Reason"), "reasons", some_of(_REFUSALS))
    ),
    "telephoned.entered": Kind(_("Entered a telephoned bid"), _CALLER),
    "telephoned.taken": Kind(_("Began checking a telephoned bid"), _CALLER),
    "telephoned.rejected": Kind(_("Rejected a telephoned bid"), _CALLER),
}
