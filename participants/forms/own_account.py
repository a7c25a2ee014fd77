from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from doors.forms import Form, WholeField
from participants.services.tokens import USUAL_DAYS


class NewPasswordForm(Form):
    password = forms.CharField(
        label=_("New password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("At least 12 characters. A few unrelated words make a good one."),
    )
    password_again = forms.CharField(
        label=_("The same password again"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    def clean(self) -> dict[str, Any]:
        again = self.cleaned_data.pop("password_again", None)
        if again and again != self.cleaned_data.get("password", again):
            self.add_error("password_again", _("The two passwords differ. Type both again."))
        return self.cleaned_data


class ChangePasswordForm(NewPasswordForm):
    field_order = ["current_password"]

    current_password = forms.CharField(
        label=_("Current password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )


class TokenForm(Form):
    name = forms.CharField(label=_("What the token is for"))
    days = WholeField(label=_("Days until it expires"), initial=USUAL_DAYS)
