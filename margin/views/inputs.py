"""A page for each dated input: what is held, and a form for one more record."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_GET, require_http_methods

from doors.forms import CodeField, DayField, Form, Per100Field, WholeField
from journal import clock
from margin.input_kinds import INPUT_KINDS, InputKind
from margin.models import AccountOwner
from margin.services import inputs
from participants.models import Role
from participants.roles import HOUSE_READERS, SignedIn, only, require

_RECORDS_PER_PAGE = 100
_FIELDS = {
    "participant": CodeField(label=_("Firm's code")),
    "account": CodeField(label=_("Netting account")),
    "date": DayField(label=_("Date")),
    "paid": WholeField(label=_("Paid, ¥")),
    "net_worth": WholeField(label=_("Net worth, ¥")),
    "guarantor": CodeField(label=_("Guarantor's code")),
    "owner": forms.ChoiceField(label=_("Whose it is"), choices=AccountOwner.Kind.choices),
    "client": CodeField(label=_("Client's code"), required=False),
    "previous_settlement": Per100Field(label=_("Previous settlement price")),
    "morning_price": Per100Field(label=_("Morning price")),
}


@require_GET
@only(*HOUSE_READERS)
def first_page(request: SignedIn) -> HttpResponseBase:
    return page(request, next(iter(INPUT_KINDS)))


@require_http_methods(["GET", "POST"])
@only(*HOUSE_READERS)
def page(request: SignedIn, name: str) -> HttpResponse:
    if (kind := INPUT_KINDS.get(name)) is None:
        raise Http404
    if request.method == "POST":
        require(request.user, Role.STAFF)
    shape = type("InputForm", (Form,), {each.name: _FIELDS[each.name] for each in kind.columns})
    form = shape(request.POST or None, initial={"date": clock.today().isoformat()})
    if form.is_valid():
        with form.showing_refusals():
            inputs.record(kind=kind, by=request.user, **form.cleaned_data)
            messages.success(request, _("Recorded. A run that is already made does not change."))
            return redirect("margin-input", name)
    held = Paginator(kind.held(), _RECORDS_PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "kinds": INPUT_KINDS.values(),
        "kind": kind,
        "form": form,
        "page": held,
        "headings": [(_FIELDS[each.name].label, _is_figure(each.name)) for each in kind.columns],
        "rows": [(_cells(kind, each), each.recorded_at.replace(microsecond=0)) for each in held],
    }
    return render(request, "margin/inputs.html", context)


def _cells(kind: InputKind, record: Any) -> list[tuple[object, bool]]:
    row = kind.row(record)
    row["date"] = row["date"].isoformat()
    if "owner" in row:
        row["owner"] = record.get_kind_display()
    return [(value, _is_figure(name)) for name, value in row.items()]


def _is_figure(name: str) -> bool:
    return isinstance(_FIELDS[name], WholeField | Per100Field)
