"""Calls for collateral."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from doors.serializers import MomentField, WholeField
from margin import visibility
from margin.api.collateral import (
    CollateralFilterSerializer,
    CollateralReasonSerializer,
    CollateralRoute,
    InPotSerializer,
)
from margin.models import Call
from margin.services import calling


class MarginCallSerializer(InPotSerializer):
    id = serializers.IntegerField()
    state = serializers.ChoiceField(Call.State.values)
    run = serializers.IntegerField(source="run_id", allow_null=True)
    requirement_yen = WholeField()
    deposited_yen = WholeField(help_text="When it was called.")
    amount_yen = WholeField(help_text="The shortfall, less what earlier calls still asked for.")
    paid_yen = WholeField()
    outstanding_yen = WholeField()
    called_at = MomentField()
    due_at = MomentField()
    overdue_at = MomentField(allow_null=True, help_text="When it was marked overdue.")
    closed_at = MomentField(allow_null=True)
    reason = serializers.CharField(allow_blank=True, help_text="Why it was released.")


class MarginCallFilterSerializer(CollateralFilterSerializer):
    state = serializers.ChoiceField(Call.State.values, required=False)


class Calls(CollateralRoute):
    @extend_schema(
        operation_id="margin_calls_list",
        parameters=[MarginCallFilterSerializer],
        responses=MarginCallSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        """List calls, the latest first."""
        given = self.query(MarginCallFilterSerializer)
        calls = visibility.calls_of(visibility.firm_in_view(self.person, given.pop("firm", None)))
        return self.page(calls.filter(**given), MarginCallSerializer)


class OneCall(CollateralRoute):
    @extend_schema(responses=MarginCallSerializer)
    def get(self, request: Request, number: int) -> Response:
        """Read a call."""
        return Response(MarginCallSerializer(visibility.find_call(self.person, number)).data)


class Release(CollateralRoute):
    @extend_schema(request=CollateralReasonSerializer, responses=MarginCallSerializer)
    def post(self, request: Request, number: int) -> Response:
        """End an overdue call that should not stand."""
        call, given = (
            visibility.find_call(self.person, number),
            self.read(CollateralReasonSerializer),
        )
        released = calling.release(by=self.person, call=call, **given)
        return Response(MarginCallSerializer(released).data)
