"""Issues at today's reference prices.

They are for the house alone: the prices that it has just loaded could give a portfolio away.
"""

from django.http import Http404
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from auctions.api.lots import ValuationSerializer
from auctions.api.routes import HouseRoute
from bonds.models import Issue
from bonds.names import IssueNames
from bonds.pricing import Pricer, business_calendar
from bonds.rules.kinds import Kind
from doors.serializers import DecimalField, WholeField
from journal import clock
from sheets.faults import Refused


class IssueSerializer(serializers.Serializer):
    issue = serializers.CharField(source="code")
    kind = serializers.ChoiceField([each.value for each in Kind])
    isin = serializers.CharField(allow_blank=True)
    coupon = DecimalField(allow_null=True, help_text="Percent a year.")
    issued_on = serializers.DateField(allow_null=True)
    matures_on = serializers.DateField()
    unit = WholeField()
    valuation = serializers.SerializerMethodField(
        help_text="For a trade today. Null if it has no price, or matures too soon."
    )

    @extend_schema_field(ValuationSerializer(allow_null=True))
    def get_valuation(self, issue: Issue) -> dict[str, object] | None:
        try:
            valuation = self.context["pricer"].valuation(issue, self.context["settles_on"])
            return ValuationSerializer(valuation).data
        except Refused:
            return None


class IssueRoute(HouseRoute):
    tag = "Reference data"

    def pricing(self) -> dict[str, object]:
        today = clock.today()
        return {"pricer": Pricer(today), "settles_on": business_calendar().after(today)}


class Issues(IssueRoute):
    @extend_schema(responses=IssueSerializer(many=True))
    def get(self, request: Request) -> Response:
        """List the issues that have yet to mature, the shortest first."""
        self.admit()
        issues = Issue.objects.filter(matures_on__gte=clock.today()).order_by("matures_on", "code")
        return self.page(issues, IssueSerializer, **self.pricing())


class OneIssue(IssueRoute):
    @extend_schema(responses=IssueSerializer)
    def get(self, request: Request, name: str) -> Response:
        """Read an issue by its code, its ISIN or its dealers' association code."""
        self.admit()
        try:
            issue = IssueNames().find(name)
        except Refused:
            raise Http404 from None
        return Response(IssueSerializer(issue, context=self.pricing()).data)
