"""A round's terms and where it stands."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from auctions import sealing
from auctions.api.routes import AuctionRoute
from auctions.models import Intervention, Round, Stage
from auctions.rules.timing import Phase
from auctions.services import viewing
from doors.serializers import CodeField, DecimalField, Input
from journal import clock


class BidRulesSerializer(serializers.Serializer):
    tick = DecimalField(help_text="Every amount per ¥100 is a multiple of this.")
    bids_per_lot = serializers.IntegerField(help_text="The most for one firm, in the second stage.")
    band_per_100 = DecimalField(
        help_text="A bid further than this from the fair amount must be acknowledged."
    )
    whole_lots = serializers.BooleanField(help_text="A bid must be for all of a lot's face.")


class PublishedInterventionSerializer(serializers.Serializer):
    """A change by staff, as every invited firm is told of it."""

    kind = serializers.ChoiceField(Intervention.Kind.choices)
    reason = serializers.CharField()
    closes_at = serializers.DateTimeField(help_text="The close that it left the round with.")
    made_at = serializers.DateTimeField()


class RoundSerializer(serializers.Serializer):
    code = serializers.CharField()
    default = serializers.CharField(source="default.code")
    is_drill = serializers.BooleanField(source="default.is_drill")
    stage = serializers.ChoiceField(Stage.choices)
    phase = serializers.SerializerMethodField()
    now = serializers.SerializerMethodField(help_text="The clock that decides what is late.")
    announced_at = serializers.DateTimeField()
    opens_at = serializers.DateTimeField()
    closes_at = serializers.DateTimeField(help_text="A bid at this very instant is late.")
    tallied_at = serializers.DateTimeField(allow_null=True)
    commitment = serializers.CharField(help_text="SHA-256 of the draw's secret, in hex.")
    uniform = serializers.BooleanField(help_text="Every winner gets the last accepted amount.")
    bid_rules = BidRulesSerializer()
    may_see_lots = serializers.SerializerMethodField(
        help_text="False until the caller's firm has accepted the confidentiality notice."
    )
    interventions = PublishedInterventionSerializer(many=True)

    @extend_schema_field(serializers.ChoiceField([each.value for each in Phase]))
    def get_phase(self, round: Round) -> str:
        return round.phase(self.context["now"]).value

    @extend_schema_field(serializers.DateTimeField())
    def get_now(self, _round: Round) -> str:
        return serializers.DateTimeField().to_representation(self.context["now"])

    def get_may_see_lots(self, round: Round) -> bool:
        return sealing.may_see_lots(self.context["person"], round)


class RoundFilter(Input):
    default = CodeField(required=False, help_text="Only this default's rounds.")


class RoundRoute(AuctionRoute):
    tag = "Rounds"

    def context(self) -> dict[str, Any]:
        return {"person": self.person, "now": clock.now()}


class Rounds(RoundRoute):
    @extend_schema(parameters=[RoundFilter], responses=RoundSerializer(many=True))
    def get(self, request: Request) -> Response:
        """List the rounds that you may see, the newest first."""
        rounds: QuerySet[Round] = sealing.rounds_for(self.person).order_by("-id")
        if default := self.query(RoundFilter).get("default"):
            rounds = rounds.filter(default__code=default)
        return self.page(
            rounds.prefetch_related("interventions"), RoundSerializer, **self.context()
        )


class OneRound(RoundRoute):
    @extend_schema(responses=RoundSerializer)
    def get(self, request: Request, code: str) -> Response:
        """Read a round: its phase, its times and the server's clock."""
        return Response(RoundSerializer(self.round(code), context=self.context()).data)


class Undertaking(RoundRoute):
    @extend_schema(request=None, responses=RoundSerializer)
    def post(self, request: Request, code: str) -> Response:
        """Accept the confidentiality notice for your firm.

        It holds for every round of the default. Doing it again changes nothing.
        """
        round = self.round(code)
        self.read(Input)
        viewing.undertake(by=self.person, round=round)
        return Response(RoundSerializer(round, context=self.context()).data)
