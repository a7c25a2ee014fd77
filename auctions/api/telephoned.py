"""Bids taken by telephone. No answer holds the receipt, which is the firm's alone."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from auctions import sealing
from auctions.api.drafts import SubmissionSerializer, draft_of, lots_field, read_fields
from auctions.api.routes import HouseRoute
from auctions.models import TelephonedBid
from auctions.services import bidding, telephoning
from doors.serializers import CodeField, Input, TextField
from participants.names import find_firm


class CallerSerializer(serializers.Serializer):
    firm = CodeField()
    caller = TextField(limit=200, help_text="The name of the person who rang.")


class CallSerializer(CallerSerializer, SubmissionSerializer):
    seen = None  # type: ignore[assignment]


class ListedTelephonedBidSerializer(serializers.Serializer):
    """With no amounts."""

    number = serializers.IntegerField(source="id")
    round = serializers.CharField(source="round.code")
    is_drill = serializers.BooleanField(source="round.default.is_drill")
    firm = serializers.CharField(source="firm.code")
    caller = serializers.CharField()
    state = serializers.ChoiceField(TelephonedBid.State.choices)
    entered_by = serializers.EmailField(source="entered_by.email")
    entered_at = serializers.DateTimeField()
    checker = serializers.EmailField(source="checker.email", allow_null=True)


class TelephonedBidSerializer(ListedTelephonedBidSerializer):
    """For the two who enter and check it."""

    lots = lots_field("The bids as they would bind.")
    acknowledged = serializers.ListField(
        child=serializers.CharField(), help_text="The lots with a far-off bid."
    )


class TelephoneRoute(HouseRoute):
    tag = "Telephoned bids"

    def bid(self, among: QuerySet[TelephonedBid], number: int) -> TelephonedBid:
        visible = among.filter(round__default__in=sealing.defaults_for(self.person))
        bid = get_object_or_404(visible, id=number)
        self.admit()
        return bid

    def bid_to_act_on(self, number: int) -> TelephonedBid:
        """Any that is listed. The services say who may act, and only they then see its amounts."""
        bid = self.bid(TelephonedBid.objects.all(), number)
        self.read(Input)
        return bid


class TelephonedBids(TelephoneRoute):
    @extend_schema(responses=ListedTelephonedBidSerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        """List a round's telephoned bids, with no amounts."""
        bids = self.round(code).telephoned_bids.select_related("firm", "entered_by", "checker")
        return self.page(bids, ListedTelephonedBidSerializer)

    @extend_schema(request=CallSerializer, responses={201: TelephonedBidSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Enter a telephoned bid.

        It counts only once a second person has taken and confirmed it, before the close.
        """
        round = self.round(code)
        call = self.read(CallerSerializer)
        firm = find_firm(call["firm"])
        # The service records its own refusals, so it is called outside this block.
        with bidding.refusals_recorded(round, firm, self.person):
            draft = draft_of(read_fields(self.body(), round, CallSerializer))
        bid = telephoning.enter(
            by=self.person, round=round, firm=firm, caller=call["caller"], draft=draft
        )
        return Response(TelephonedBidSerializer(bid).data, 201)


class OneTelephonedBid(TelephoneRoute):
    @extend_schema(responses=TelephonedBidSerializer)
    def get(self, request: Request, number: int) -> Response:
        """Read a telephoned bid that you entered or took."""
        bid = self.bid(sealing.telephoned_bids_for(self.person), number)
        return Response(TelephonedBidSerializer(bid).data)


class Take(TelephoneRoute):
    @extend_schema(request=None, responses=TelephonedBidSerializer)
    def post(self, request: Request, number: int) -> Response:
        """Become a telephoned bid's checker, and see its amounts."""
        telephoning.take(by=self.person, bid=self.bid_to_act_on(number))
        bid = self.bid(sealing.telephoned_bids_for(self.person), number)
        return Response(TelephonedBidSerializer(bid).data)


class Confirm(TelephoneRoute):
    @extend_schema(request=None, responses=ListedTelephonedBidSerializer)
    def post(self, request: Request, number: int) -> Response:
        """Submit a telephoned bid that you have checked. The firm is told."""
        bid = self.bid_to_act_on(number)
        telephoning.confirm(by=self.person, bid=bid)
        return Response(ListedTelephonedBidSerializer(bid).data)


class Reject(TelephoneRoute):
    @extend_schema(request=None, responses=ListedTelephonedBidSerializer)
    def post(self, request: Request, number: int) -> Response:
        """Reject a telephoned bid that you entered or took."""
        bid = self.bid_to_act_on(number)
        telephoning.reject(by=self.person, bid=bid)
        return Response(ListedTelephonedBidSerializer(bid).data)
