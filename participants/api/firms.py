"""Firms, their groups and their netting accounts."""

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from doors.serializers import CodeField, Input, TextField
from participants.api.routes import RoleRoute
from participants.models import Firm, Group
from participants.names import find_firm
from participants.roles import HOUSE_ROLES
from participants.services import firms
from sheets.faults import Refused


class FirmSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    group = serializers.CharField(source="group.code", allow_null=True)
    accounts = serializers.SerializerMethodField(help_text="What it wins goes to the first.")
    is_suspended = serializers.BooleanField()

    def get_accounts(self, firm: Firm) -> list[str]:
        return [account.code for account in firm.accounts.all()]


class GroupSerializer(serializers.Serializer):
    code = serializers.CharField()
    firms = serializers.SerializerMethodField()

    def get_firms(self, group: Group) -> list[str]:
        return [firm.code for firm in group.firms.all()]


class FirmChangeSerializer(Input):
    name = TextField(required=False)
    group = CodeField(required=False, allow_null=True, help_text="Null takes it out of its group.")


class NewFirmSerializer(Input):
    code = CodeField()
    name = TextField()
    group = CodeField(required=False, allow_null=True, help_text="A new code makes a new group.")
    account = CodeField(required=False, help_text="Its first. By default, the firm's own code.")


class FirmReasonSerializer(Input):
    reason = TextField()


class FirmAccountSerializer(Input):
    account = CodeField()


class FirmRoute(RoleRoute):
    tag = "Firms"
    readers, writers = HOUSE_ROLES, firms.KEEPERS

    def firm(self, code: str) -> Firm:
        try:
            return find_firm(code)
        except Refused:
            raise Http404 from None


class Firms(FirmRoute):
    @extend_schema(operation_id="firms_list", responses=FirmSerializer(many=True))
    def get(self, request: Request) -> Response:
        """List the firms."""
        rows = Firm.objects.select_related("group").prefetch_related("accounts")
        return self.page(rows, FirmSerializer)

    @extend_schema(request=NewFirmSerializer, responses={201: FirmSerializer})
    def post(self, request: Request) -> Response:
        """Add a firm, with its first account."""
        firm = firms.add_firm(by=self.person, **self.read(NewFirmSerializer))
        return Response(FirmSerializer(firm).data, 201)


class OneFirm(FirmRoute):
    @extend_schema(responses=FirmSerializer)
    def get(self, request: Request, code: str) -> Response:
        """Read a firm."""
        return Response(FirmSerializer(self.firm(code)).data)

    @extend_schema(request=FirmChangeSerializer, responses=FirmSerializer)
    def patch(self, request: Request, code: str) -> Response:
        """Change a firm's name or group."""
        given = self.read(FirmChangeSerializer)
        firm = firms.change_firm(by=self.person, firm=self.firm(code), **given)
        return Response(FirmSerializer(firm).data)


class Suspend(FirmRoute):
    @extend_schema(request=FirmReasonSerializer, responses=FirmSerializer)
    def post(self, request: Request, code: str) -> Response:
        """Leave a firm out of rounds announced from now on."""
        firm, given = self.firm(code), self.read(FirmReasonSerializer)
        firms.set_suspended(by=self.person, firm=firm, is_suspended=True, **given)
        return Response(FirmSerializer(firm).data)


class Reinstate(FirmRoute):
    @extend_schema(request=FirmReasonSerializer, responses=FirmSerializer)
    def post(self, request: Request, code: str) -> Response:
        """End a firm's suspension."""
        firm, given = self.firm(code), self.read(FirmReasonSerializer)
        firms.set_suspended(by=self.person, firm=firm, is_suspended=False, **given)
        return Response(FirmSerializer(firm).data)


class Accounts(FirmRoute):
    @extend_schema(request=FirmAccountSerializer, responses={201: FirmSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Add a netting account."""
        given = self.read(FirmAccountSerializer)
        firm = firms.add_account(by=self.person, firm=self.firm(code), **given)
        return Response(FirmSerializer(firm).data, 201)


class OneAccount(FirmRoute):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, code: str, account: str) -> Response:
        """Remove an account that has never held an obligation."""
        firms.remove_account(by=self.person, firm=self.firm(code), account=account)
        return Response(status=204)


class Groups(FirmRoute):
    @extend_schema(operation_id="groups_list", responses=GroupSerializer(many=True))
    def get(self, request: Request) -> Response:
        """List the groups of affiliates."""
        rows = Group.objects.filter(firms__isnull=False).distinct().prefetch_related("firms")
        return self.page(rows, GroupSerializer)
