from typing import Any

from django import forms
from django.contrib import messages
from django.db import models
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from auctions.models import RuleSettings
from auctions.services.settings import change_settings
from doors.forms import Form, Per100Field, WholeField
from participants.models import Role
from participants.roles import SignedIn, only

_PUBLISHED = {"second_opens", "second_closes"}


class SettingsForm(Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for figure in RuleSettings._meta.fields:
            if not figure.primary_key:
                self.fields[figure.name] = _field(figure)


def _field(figure: models.Field) -> forms.Field:
    usual = figure.get_default()
    if figure.name in _PUBLISHED:
        source = _("The published rule is %(usual)s (Article 13).")
    else:
        source = _("%(usual)s is our assumption, not a published rule.")
    if isinstance(figure, models.TimeField):
        hint, widget = source % {"usual": f"{usual:%H:%M}"}, forms.TimeInput(format="%H:%M")
        return forms.TimeField(
            label=figure.verbose_name, help_text=hint, widget=widget, input_formats=["%H:%M"]
        )
    kind = Per100Field if isinstance(figure, models.DecimalField) else WholeField
    return kind(label=figure.verbose_name, help_text=source % {"usual": usual})


@require_http_methods(["GET", "POST"])
@only(Role.STAFF, Role.AUDITOR, Role.ADMINISTRATOR)
def show(request: SignedIn) -> HttpResponse:
    form = SettingsForm(request.POST or None, initial=RuleSettings.current().figures())
    if form.is_valid():
        with form.showing_refusals():
            change_settings(by=request.user, **form.cleaned_data)
            messages.success(request, _("Saved. Rounds already announced keep their own settings."))
            return redirect("settings")
    return render(
        request, "auctions/settings.html", {"form": form}, status=400 if form.errors else 200
    )
