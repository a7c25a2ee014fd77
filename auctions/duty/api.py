"""A firm's duty to bid at any time, and every firm's for the house after the tally."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from auctions import sealing
from auctions.api.routes import AuctionRoute, Marked
from auctions.duty.standing import duty_by_firm, own_duty
from auctions.review import own_bids
from doors.serializers import WholeField
from participants.roles import firm_of


class OwedSerializer(serializers.Serializer):
    lot = serializers.CharField()
    duty_face = WholeField(help_text="In the first stage, the lot's gross face: one bid.")
    counted_face = WholeField(help_text="Of the bids that lie inside the band, or that won.")
    shortfall_face = WholeField()


class DutySerializer(Marked, OwedSerializer):
    firm = serializers.CharField()


class Duties(AuctionRoute):
    tag = "Bidding"

    @extend_schema(responses=DutySerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        """List the duty to bid by lot: a firm's own or, for the house after the tally, everyone's.

        It is empty where the default's waterfall has no duty to bid.
        """
        person, round = self.person, self.round(code)
        if person.firm_id:
            sealing.require_lots(person, round)
            by_firm = {firm_of(person).code: own_duty(person, round, own_bids(person, round), {})}
        else:
            by_firm = duty_by_firm(person, round)
        rows = [
            vars(each) | {"firm": firm, "shortfall_face": each.shortfall_face}
            for firm, owed in by_firm.items()
            for each in owed
        ]
        return self.page(rows, DutySerializer, default=round.default)


ROUTES: dict[str, type[APIView]] = {"rounds/<slug:code>/duty/": Duties}
