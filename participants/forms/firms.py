from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from doors.forms import CodeField, Form, NoteField


class FirmForm(Form):
    name = forms.CharField(label=pgettext_lazy("firm", "Name"))
    group = CodeField(
        label=_("Group"),
        required=False,
        widget=forms.TextInput({"list": "groups"}),
        help_text=_(
            "Optional. Give affiliates the same code: if one defaults, the others are not invited."
        ),
    )


class NewFirmForm(FirmForm):
    field_order = ["code"]

    code = CodeField(
        label=_("Participant code"), help_text=_("As your files give it. It cannot be changed.")
    )
    account = CodeField(
        label=_("First netting account"),
        required=False,
        help_text=_("Leave it empty to use the participant code."),
    )


class AccountForm(Form):
    account = CodeField(label=_("Code of a new account"))


class ReasonForm(Form):
    reason = NoteField(label=_("Reason"))
