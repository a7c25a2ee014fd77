from django import forms
from django.utils.translation import gettext_lazy as _

from doors.forms import Form
from participants.forms.own_account import NewPasswordForm
from participants.forms.sign_in import email_field


class ForgottenForm(Form):
    email = email_field()


class FirstAdministratorForm(NewPasswordForm):
    field_order = ["name", "email"]

    name = forms.CharField(label=_("Name"))
    email = email_field()
