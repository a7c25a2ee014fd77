"""The figures that a house may set."""

import re
from datetime import time

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework.request import Request
from rest_framework.response import Response

from auctions.api.routes import AuctionRoute
from auctions.models import RuleSettings
from auctions.services.settings import change_settings
from doors.serializers import CountField, DecimalField, Input, Parsed, read_string
from participants.models import Role
from participants.roles import HOUSE_READERS, require
from sheets.faults import Refused

_HOUR = re.compile(r"^([01][0-9]|2[0-3]):[0-5][0-9]$")


@extend_schema_field({"type": "string", "pattern": _HOUR.pattern, "example": "11:30"})
class HourField(Parsed):
    def parse(self, value: object) -> time:
        if not _HOUR.fullmatch(text := read_string(value)):
            raise Refused.because("not_a_time", "Write a time of day as 11:30.")
        return time.fromisoformat(text)

    def to_representation(self, value: time) -> str:
        return f"{value:%H:%M}"


class RuleSettingsSerializer(Input):
    """Hours are Japan Standard Time."""

    first_opens = HourField()
    first_closes = HourField()
    second_opens = HourField()
    second_closes = HourField()
    tick = DecimalField(help_text="In yen per ¥100.")
    bids_per_lot = CountField()
    band_per_100 = DecimalField(help_text="A bid further off than this must be acknowledged.")
    resume_minutes = CountField(help_text="The least time to bid after a suspension.")
    reminder_minutes = CountField(help_text="Before the close, for a firm with no bid.")
    hold_after_seconds = CountField(help_text="A close first noticed later than this is held.")
    stale_after_days = CountField(help_text="Business days after which a price is stale.")


class Settings(AuctionRoute):
    tag = "Reference data"

    @extend_schema(responses=RuleSettingsSerializer)
    def get(self, request: Request) -> Response:
        """Read the rule settings."""
        require(self.person, *HOUSE_READERS, Role.ADMINISTRATOR)
        return Response(RuleSettingsSerializer(RuleSettings.current()).data)

    @extend_schema(request=RuleSettingsSerializer, responses=RuleSettingsSerializer)
    def patch(self, request: Request) -> Response:
        """Change some rule settings. Rounds already announced keep theirs."""
        require(self.person, Role.STAFF, Role.ADMINISTRATOR)
        given = RuleSettingsSerializer(data=self.body(), partial=True)
        given.is_valid(raise_exception=True)
        changed = change_settings(by=self.person, **given.validated_data)
        return Response(RuleSettingsSerializer(changed).data)
