"""Taking a file from a request, and refusing one over the limit before it has been read."""

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest

from loads import services
from loads.models import Load
from participants.models import Person
from sheets.limits import HOUSE_FILE

_REST_OF_FORM_BYTES = 4096


def check_declared_size(request: HttpRequest) -> None:
    declared = request.META.get("CONTENT_LENGTH", "")
    if declared.isdecimal():
        HOUSE_FILE.check_size(int(declared) - _REST_OF_FORM_BYTES)


def submit_file(*, by: Person, kind: str, file: UploadedFile) -> Load:
    return services.submit(by=by, kind=kind, name=file.name or "", content=file.read())
