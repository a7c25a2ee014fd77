"""Changes to a running round, which one member of staff can make alone."""

from collections.abc import Callable

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from auctions import sealing
from auctions.api.proposals import AdviceSerializer
from auctions.api.rounds import PublishedInterventionSerializer
from auctions.api.routes import HouseRoute
from auctions.models import Intervention
from auctions.services import intervening
from doors.serializers import Input, MomentField, TextField


class ReasonSerializer(Input):
    reason = TextField(help_text="Every invited firm is told this.")
    advice = TextField(required=False, help_text="The committee's. It may be recorded afterwards.")


class ExtensionSerializer(ReasonSerializer):
    closes_at = MomentField()


class InterventionSerializer(PublishedInterventionSerializer):
    number = serializers.IntegerField(source="id")
    round = serializers.CharField(source="round.code")
    is_drill = serializers.BooleanField(source="round.default.is_drill")
    made_by = serializers.EmailField(source="made_by.email")
    advice = serializers.CharField(allow_blank=True, help_text="Empty until it is recorded.")


class InterventionRoute(HouseRoute):
    tag = "Running a round"

    def intervene(
        self, code: str, service: Callable[..., Intervention], shape: type[Input]
    ) -> Response:
        round = self.round(code)
        change = service(by=self.person, round=round, **self.read(shape))
        return Response(InterventionSerializer(change).data, 201)


class Interventions(InterventionRoute):
    @extend_schema(responses=InterventionSerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        """List a round's interventions, with who made them and on what advice."""
        changes = self.round(code).interventions.select_related("made_by")
        return self.page(changes, InterventionSerializer)


class Extend(InterventionRoute):
    @extend_schema(request=ExtensionSerializer, responses={201: InterventionSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Make a round close later."""
        return self.intervene(code, intervening.extend, ExtensionSerializer)


class Suspend(InterventionRoute):
    @extend_schema(request=ReasonSerializer, responses={201: InterventionSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Suspend a round, so that it takes no bids and does not close."""
        return self.intervene(code, intervening.suspend, ReasonSerializer)


class Resume(InterventionRoute):
    @extend_schema(request=ReasonSerializer, responses={201: InterventionSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Resume a suspended round. Its close moves if too little time is left."""
        return self.intervene(code, intervening.resume, ReasonSerializer)


class CloseEarly(InterventionRoute):
    @extend_schema(request=ReasonSerializer, responses={201: InterventionSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Close a drill's round now."""
        return self.intervene(code, intervening.close_early, ReasonSerializer)


class Release(InterventionRoute):
    @extend_schema(request=ReasonSerializer, responses={201: InterventionSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Award a held round as it stands."""
        return self.intervene(code, intervening.release, ReasonSerializer)


class RecordAdvice(InterventionRoute):
    @extend_schema(request=AdviceSerializer, responses=InterventionSerializer)
    def post(self, request: Request, number: int) -> Response:
        """Record the committee's advice on an intervention that was made without it."""
        visible = Intervention.objects.filter(round__default__in=sealing.defaults_for(self.person))
        change = get_object_or_404(visible, id=number)
        self.admit()
        given = self.read(AdviceSerializer)
        intervening.record_advice(by=self.person, intervention=change, **given)
        return Response(InterventionSerializer(change).data)
