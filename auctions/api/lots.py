"""What a round offers. Reserves have a route of their own, which no firm can reach."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from auctions.api.routes import AuctionRoute, HouseRoute, Marked
from auctions.offer import lots_of
from auctions.rules.portfolio import Side
from auctions.services.viewing import view_lots
from doors.serializers import DecimalField, WholeField

SIDES = [side.value for side in Side]
HOUSE_SIDE = "What the house does. The winner does the opposite."
_SECOND_STAGE_ONLY = ("side", "face", "unit", "fair_amount_per_100")


class ValuationSerializer(serializers.Serializer):
    """A reference price for one settlement date."""

    settles_on = serializers.DateField()
    clean_price = DecimalField()
    simple_yield = DecimalField(help_text="Percent.")
    accrued_per_100 = DecimalField(source="accrued")
    index_ratio = DecimalField(help_text="1 unless the bond is inflation-linked.")
    priced_on = serializers.DateField()
    from_curve = serializers.BooleanField(help_text="No price was loaded, so the curve gave it.")


class OfferedLineSerializer(serializers.Serializer):
    line = serializers.CharField(source="code")
    issue = serializers.CharField()
    isin = serializers.CharField(allow_blank=True)
    coupon = DecimalField(source="valuation.bond.coupon", help_text="Percent a year.")
    matures_on = serializers.DateField(source="valuation.bond.matures_on")
    side = serializers.ChoiceField(SIDES, help_text=HOUSE_SIDE)
    face = WholeField(source="gross_face")
    unit = WholeField()
    fair_amount_per_100 = DecimalField(source="fair_per_100")
    fair_amount_yen = WholeField(source="fair_yen")
    bpv_yen = WholeField()
    valuation = ValuationSerializer()


class LotSerializer(Marked):
    lot = serializers.CharField(source="code")
    gross_face = WholeField(help_text="Face sold and face bought, added together.")
    fair_amount_yen = WholeField(
        source="fair_yen",
        help_text="What the house would pay at reference value. Negative: the winner pays.",
    )
    bpv_yen = WholeField(help_text="What the winner loses when yields rise by a basis point.")
    side = serializers.ChoiceField(
        SIDES, source="line.side", required=False, help_text=f"Second stage only. {HOUSE_SIDE}"
    )
    face = WholeField(source="gross_face", required=False, help_text="Second stage only.")
    unit = WholeField(
        source="line.unit",
        required=False,
        help_text="Second stage only. A bid's face is a multiple of this.",
    )
    fair_amount_per_100 = DecimalField(
        source="line.fair_per_100", required=False, help_text="Second stage only."
    )
    lines = OfferedLineSerializer(many=True)

    def get_fields(self) -> dict[str, serializers.Field]:
        hidden = _SECOND_STAGE_ONLY if self.context.get("is_first_stage") else ()
        return {name: field for name, field in super().get_fields().items() if name not in hidden}


class ReserveSerializer(Marked):
    lot = serializers.CharField(source="code")
    reserve_yen = WholeField(allow_null=True, help_text="First stage.")
    reserve_per_100 = DecimalField(allow_null=True, help_text="Second stage.")


class Lots(AuctionRoute):
    tag = "Rounds"

    @extend_schema(responses=LotSerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        """List a round's lots at their reference values.

        A firm must first accept the confidentiality notice, and each look is recorded.
        """
        round = self.round(code)
        lots = list(view_lots(by=self.person, round=round, through="api").values())
        return self.page(
            lots, LotSerializer, default=round.default, is_first_stage=round.is_first_stage
        )


class Reserves(HouseRoute):
    tag = "Running a round"

    @extend_schema(responses=ReserveSerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        """List each lot's reserve."""
        round = self.round(code)
        return self.page(list(lots_of(round).values()), ReserveSerializer, default=round.default)
