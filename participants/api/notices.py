"""The caller's notices."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from doors.serializers import CountField, Input
from participants.api.routes import RoleRoute
from participants.services.notices import mark_read


class NoticeSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    subject = serializers.CharField(help_text="In the language of `Accept-Language`.")
    body = serializers.CharField()
    link = serializers.CharField(help_text="The path of the page that it is about.")
    created_at = serializers.DateTimeField()
    read_at = serializers.DateTimeField(allow_null=True)


class NoticeFilterSerializer(Input):
    unread = serializers.BooleanField(required=False, help_text="True lists only the unread.")


class ReadingSerializer(Input):
    ids = serializers.ListField(
        child=CountField(), required=False, max_length=5000, help_text="By default, all."
    )


class UnreadSerializer(serializers.Serializer):
    unread = serializers.IntegerField(help_text="How many are still unread.")


class Notices(RoleRoute):
    tag = "Your account"

    @extend_schema(
        operation_id="notices_list",
        parameters=[NoticeFilterSerializer],
        responses=NoticeSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        """List your notices, newest first. This does not mark them read."""
        notices = self.person.notices.all()
        if self.query(NoticeFilterSerializer).get("unread"):
            notices = notices.filter(read_at=None)
        return self.page(notices, NoticeSerializer)


class Read(RoleRoute):
    tag = "Your account"

    @extend_schema(request=ReadingSerializer, responses=UnreadSerializer)
    def post(self, request: Request) -> Response:
        """Mark notices read."""
        mark_read(by=self.person, **self.read(ReadingSerializer))
        unread = self.person.notices.filter(read_at=None).count()
        return Response(UnreadSerializer({"unread": unread}).data)
