"""The margin figures that a house may set."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from doors.serializers import CountField, DayField, DecimalField, Input, WholeField
from margin.api.parameters import ParameterRoute
from margin.models import MarginSettings
from margin.services.settings import change_margin_settings
from participants.models import Role
from participants.roles import HOUSE_ROLES


class MarginSettingsSerializer(Input):
    """The fund's minimum and its 120 days are published. The rest are our assumptions."""

    stress_days = serializers.ListField(child=DayField(), help_text="The day each move ended.")
    stale_after_days = CountField(help_text="Business days, for prices, curves and obligations.")
    loaded_factor_lasts_days = CountField(help_text="Calendar days.")
    highest_offset_ratio = DecimalField()
    floor_percent = DecimalField(help_text="Of the gross replacement cost.")
    average_of_highest = CountField()
    average_over_days = CountField(help_text="Business days.")
    highest_emergency_multiplier = DecimalField()
    haircuts_percent = serializers.ListField(
        child=DecimalField(), help_text="Four: to 1 year, to 10, to 20, and beyond."
    )
    call_grace_minutes = CountField(help_text="The least time that a late call leaves.")
    fail_charge_percent = DecimalField(help_text="A year.")
    funding_percent = DecimalField(help_text="A year.")
    stress_period_days = CountField(help_text="Of fail charges and funding.")
    least_fund_yen = WholeField()


class Settings(ParameterRoute):
    readers = HOUSE_ROLES
    writers = (Role.STAFF, Role.ADMINISTRATOR)

    @extend_schema(responses=MarginSettingsSerializer)
    def get(self, request: Request) -> Response:
        """Read the margin settings."""
        return Response(MarginSettingsSerializer(MarginSettings.current().figures).data)

    @extend_schema(request=MarginSettingsSerializer, responses=MarginSettingsSerializer)
    def patch(self, request: Request) -> Response:
        """Change some margin settings. Runs already made keep theirs."""
        given = MarginSettingsSerializer(data=self.body(), partial=True)
        given.is_valid(raise_exception=True)
        changed = change_margin_settings(by=self.person, **given.validated_data)
        return Response(MarginSettingsSerializer(changed.figures).data)
