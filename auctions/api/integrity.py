"""The checks of the stored chains and tables."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from auctions.api.routes import AuctionRoute
from auctions.integrity import checking
from auctions.integrity.findings import Finding, Problem
from auctions.models import IntegrityCheck
from participants.roles import HOUSE_READERS, require


class FindingSerializer(serializers.Serializer):
    problem = serializers.ChoiceField(Problem.values)
    message = serializers.SerializerMethodField()
    table = serializers.CharField(allow_blank=True)
    place = serializers.CharField(allow_blank=True, help_text="The row's or the entry's key.")
    columns = serializers.ListField(child=serializers.CharField(), help_text="Those that differ.")

    def get_message(self, found: Finding) -> str:
        return str(dict(Problem.choices).get(found["problem"], ""))


class IntegrityCheckSerializer(serializers.Serializer):
    number = serializers.IntegerField(source="id")
    outcome = serializers.ChoiceField(["waiting", "passed", "failed"])
    asked_by = serializers.EmailField(
        source="asked_by.email", allow_null=True, help_text="Null for the daily check."
    )
    asked_at = serializers.DateTimeField()
    finished_at = serializers.DateTimeField(allow_null=True)
    entry_count = serializers.IntegerField()
    row_count = serializers.IntegerField()
    finding_count = serializers.IntegerField()
    findings = FindingSerializer(many=True, help_text=f"The first {checking.FINDINGS_KEPT}.")


class IntegrityChecks(AuctionRoute):
    tag = "Audit"

    @extend_schema(responses=IntegrityCheckSerializer(many=True))
    def get(self, request: Request) -> Response:
        """List the integrity checks, the newest first."""
        require(self.person, *HOUSE_READERS)
        checks = IntegrityCheck.objects.select_related("asked_by")
        return self.page(checks, IntegrityCheckSerializer)

    @extend_schema(request=None, responses={202: IntegrityCheckSerializer})
    def post(self, request: Request) -> Response:
        """Ask for an integrity check now. Auditors may too."""
        return Response(IntegrityCheckSerializer(checking.ask(by=self.person)).data, 202)
