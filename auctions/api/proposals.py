"""The steps that take two members of staff."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from auctions import sealing
from auctions.api.contests import LotChoiceSerializer
from auctions.api.plans import GivenPlanSerializer, PlanSerializer, plan_of
from auctions.api.routes import HouseRoute
from auctions.loss.serializers import ReckoningSerializer
from auctions.models import Proposal
from auctions.plans import Plan
from auctions.rules.reckoning import Reckoning
from auctions.services import proposing
from doors.serializers import CodeField, Input, TextField, WholeField
from journal import clock

_ADVICE = "The default management committee's advice."


class AnnouncementSerializer(GivenPlanSerializer):
    advice = TextField(help_text=_ADVICE)


class AdviceSerializer(Input):
    advice = TextField(help_text=_ADVICE)


class CancellationSerializer(AdviceSerializer):
    reason = TextField(help_text="Every invited firm is told this.")


class RemarkSerializer(Input):
    remark = TextField(required=False)


class ProposalFilter(Input):
    state = serializers.ChoiceField(Proposal.State.choices, required=False)
    default = CodeField(required=False, source="default__code")


class ProposedWinnerSerializer(serializers.Serializer):
    lot = serializers.CharField()
    firm = serializers.CharField()
    amount_yen = WholeField()


class PartSerializer(serializers.Serializer):
    firm = serializers.CharField()
    held_face = WholeField(help_text="What the firm has on the other side of the line.")
    face = WholeField(help_text="What is torn up.")
    cash_yen = WholeField(help_text="What the house pays the firm. Negative: the firm pays.")


class ProposedTearUpSerializer(serializers.Serializer):
    line = serializers.CharField()
    open_face = WholeField()
    settles_on = serializers.DateField()
    parts = PartSerializer(many=True)


class ProposalSerializer(serializers.Serializer):
    number = serializers.IntegerField(source="id")
    default = serializers.CharField(source="default.code")
    is_drill = serializers.BooleanField(source="default.is_drill")
    kind = serializers.ChoiceField(Proposal.Kind.choices)
    state = serializers.ChoiceField(Proposal.State.choices)
    round = serializers.CharField(
        source="round.code",
        allow_null=True,
        help_text="The round that it concerns, or that an approved announcement made.",
    )
    plan = serializers.SerializerMethodField(help_text="Of an announcement.")
    winners = serializers.SerializerMethodField(help_text="Of a confirmation.")
    reckoning = serializers.SerializerMethodField(
        help_text="Of an ending: the loss and its shares."
    )
    tear_up = serializers.SerializerMethodField()
    reason = serializers.CharField(
        source="plan.reason", allow_null=True, help_text="Of a cancellation."
    )
    advice = serializers.CharField()
    proposed_by = serializers.EmailField(source="proposed_by.email")
    proposed_at = serializers.DateTimeField()
    decided_by = serializers.EmailField(source="decided_by.email", allow_null=True)
    decided_at = serializers.DateTimeField(allow_null=True)
    remark = serializers.CharField(allow_blank=True)

    @extend_schema_field(PlanSerializer(allow_null=True))
    def get_plan(self, proposal: Proposal) -> dict[str, Any] | None:
        if proposal.kind != Proposal.Kind.ANNOUNCE:
            return None
        return PlanSerializer(Plan.from_json(proposal.plan)).data

    @extend_schema_field(ReckoningSerializer(allow_null=True))
    def get_reckoning(self, proposal: Proposal) -> dict[str, Any] | None:
        if proposal.kind != Proposal.Kind.END:
            return None
        return ReckoningSerializer(Reckoning.from_json(proposal.plan)).data

    @extend_schema_field(ProposedWinnerSerializer(many=True, allow_null=True))
    def get_winners(self, proposal: Proposal) -> list[dict[str, str]] | None:
        if proposal.kind != Proposal.Kind.CONFIRM:
            return None
        return [{"lot": lot, **leader} for lot, leader in proposal.plan["leaders"].items()]

    @extend_schema_field(ProposedTearUpSerializer(allow_null=True))
    def get_tear_up(self, proposal: Proposal) -> dict[str, Any] | None:
        return proposal.plan if proposal.kind == Proposal.Kind.TEAR_UP else None


class ProposalRoute(HouseRoute):
    tag = "Proposals"

    def proposals(self) -> QuerySet[Proposal]:
        visible = Proposal.objects.filter(default__in=sealing.defaults_for(self.person))
        return visible.select_related("default", "round", "proposed_by", "decided_by")

    def proposal(self, number: int) -> Proposal:
        proposal = get_object_or_404(self.proposals(), id=number)
        self.admit()
        return proposal


class Proposals(ProposalRoute):
    @extend_schema(parameters=[ProposalFilter], responses=ProposalSerializer(many=True))
    def get(self, request: Request) -> Response:
        """List proposals, the newest first. `?state=waiting` is the approvers' queue."""
        return self.page(self.proposals().filter(**self.query(ProposalFilter)), ProposalSerializer)


class OneProposal(ProposalRoute):
    @extend_schema(responses=ProposalSerializer)
    def get(self, request: Request, number: int) -> Response:
        """Read a proposal."""
        return Response(ProposalSerializer(self.proposal(number)).data)


class Approve(ProposalRoute):
    @extend_schema(request=RemarkSerializer, responses=ProposalSerializer)
    def post(self, request: Request, number: int) -> Response:
        """Approve a colleague's proposal, which carries it out.

        Everything is checked again first.
        """
        proposal = self.proposal(number)
        proposing.approve(by=self.person, proposal=proposal, **self.read(RemarkSerializer))
        return Response(ProposalSerializer(proposal).data)


class Reject(ProposalRoute):
    @extend_schema(request=RemarkSerializer, responses=ProposalSerializer)
    def post(self, request: Request, number: int) -> Response:
        """Reject a colleague's proposal, or withdraw your own."""
        proposal = self.proposal(number)
        proposing.reject(by=self.person, proposal=proposal, **self.read(RemarkSerializer))
        return Response(ProposalSerializer(proposal).data)


class ProposeAnnouncement(ProposalRoute):
    @extend_schema(request=AnnouncementSerializer, responses={201: ProposalSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Propose announcing a round."""
        default = self.default(code)
        given = self.read(AnnouncementSerializer)
        plan = plan_of(given, default, clock.now())
        return _made(
            proposing.propose_announcement(
                by=self.person, default=default, plan=plan, advice=given["advice"]
            )
        )


class ProposeConfirmation(ProposalRoute):
    @extend_schema(request=LotChoiceSerializer, responses={201: ProposalSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Propose confirming the leading bids on some first-stage lots."""
        round = self.round(code)
        given = self.read(LotChoiceSerializer)
        return _made(proposing.propose_confirmation(by=self.person, round=round, **given))


class ProposeCancellation(ProposalRoute):
    @extend_schema(request=CancellationSerializer, responses={201: ProposalSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Propose cancelling a round."""
        round = self.round(code)
        given = self.read(CancellationSerializer)
        return _made(proposing.propose_cancellation(by=self.person, round=round, **given))


class ProposeEnding(ProposalRoute):
    @extend_schema(request=AdviceSerializer, responses={201: ProposalSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Propose ending a default, with its loss and every share as they now stand."""
        default = self.default(code)
        given = self.read(AdviceSerializer)
        return _made(proposing.propose_ending(by=self.person, default=default, **given))


def _made(proposal: Proposal) -> Response:
    return Response(ProposalSerializer(proposal).data, 201)
