"""What a submission would change, before it is sent."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from auctions import sealing
from auctions.api.drafts import BidField, DraftSerializer, read_fields
from auctions.api.routes import AuctionRoute, Marked
from auctions.review import Change, review
from auctions.rules import submissions
from doors.serializers import WholeField
from participants.models import Role
from participants.roles import require


class ExposureSerializer(serializers.Serializer):
    """What the firm would take on if all its bids filled."""

    face_bought = WholeField()
    face_sold = WholeField()
    cash_yen = WholeField(help_text="Positive: the firm receives it.")
    bpv_yen = WholeField(help_text="What it loses when yields rise by a basis point.")


class ChangeSerializer(serializers.Serializer):
    lot = serializers.CharField()
    before = serializers.ListField(child=BidField())
    after = serializers.ListField(child=BidField())
    is_far_off = serializers.BooleanField(help_text="The submission must acknowledge this lot.")
    unseen = serializers.IntegerField(
        allow_null=True, help_text="The position of a change to this lot that you have not seen."
    )


class ReviewSerializer(Marked):
    changes = ChangeSerializer(many=True)
    seen = serializers.IntegerField(help_text="Send this with the submission.")
    before = ExposureSerializer()
    after = ExposureSerializer()


class Review(AuctionRoute):
    tag = "Bidding"

    @extend_schema(request=DraftSerializer, responses=ReviewSerializer)
    def post(self, request: Request, code: str) -> Response:
        """Check some bids and see what they would change. Nothing is stored or submitted."""
        round = self.round(code)
        require(self.person, Role.BIDDER)
        sealing.require_lots(self.person, round)
        reviewed = review(self.person, round, **read_fields(self.body(), round, DraftSerializer))
        shown = vars(reviewed) | {"changes": [_written(each) for each in reviewed.changes]}
        return Response(ReviewSerializer(shown, context={"default": round.default}).data)


def _written(change: Change) -> dict[str, Any]:
    return {
        "lot": change.lot.code,
        **submissions.write({"before": change.before, "after": change.after}),
        "is_far_off": change.is_far_off,
        "unseen": change.unseen and change.unseen.position,
    }
