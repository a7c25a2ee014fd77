"""The register of firms. Staff and administrators change it, and auditors read it."""

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from participants.forms.firms import AccountForm, FirmForm, NewFirmForm, ReasonForm
from participants.models import Firm, Group, Role
from participants.roles import HOUSE_ROLES, SignedIn, only
from participants.services import firms
from participants.services.firms import KEEPERS


@only(*HOUSE_ROLES)
@require_safe
def listing(request: SignedIn) -> HttpResponse:
    bidders = Count("people", filter=Q(people__role=Role.BIDDER, people__is_active=True))
    rows = Firm.objects.annotate(bidders=bidders).select_related("group").order_by("code")
    context = {"firms": rows.prefetch_related("accounts"), "may_change": _may_change(request)}
    return render(request, "participants/firms.html", context)


@only(*KEEPERS)
@require_http_methods(["GET", "HEAD", "POST"])
def add(request: SignedIn) -> HttpResponse:
    form = NewFirmForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.showing_refusals():
            firm = firms.add_firm(by=request.user, **form.cleaned_data)
            return _done(request, firm, _("The firm is added."))
    context = {"form": form, "groups": Group.objects.all()}
    return render(
        request, "participants/new_firm.html", context, status=400 if form.errors else 200
    )


@only(*HOUSE_ROLES)
@require_safe
def detail(request: SignedIn, firm_id: int) -> HttpResponse:
    return _page(request, get_object_or_404(Firm, id=firm_id))


@only(*KEEPERS)
@require_POST
def change(request: SignedIn, firm_id: int) -> HttpResponse:
    firm, form = get_object_or_404(Firm, id=firm_id), FirmForm(request.POST)
    if form.is_valid():
        with form.showing_refusals():
            firms.change_firm(by=request.user, firm=firm, **form.cleaned_data)
            return _done(request, firm, _("Saved."))
    return _page(request, firm, firm_form=form)


@only(*KEEPERS)
@require_POST
def set_suspended(request: SignedIn, firm_id: int, is_suspended: bool) -> HttpResponse:
    firm, form = get_object_or_404(Firm, id=firm_id), ReasonForm(request.POST)
    if form.is_valid():
        with form.showing_refusals():
            firms.set_suspended(
                by=request.user, firm=firm, is_suspended=is_suspended, **form.cleaned_data
            )
            words = _("The firm is suspended.") if is_suspended else _("The firm is reinstated.")
            return _done(request, firm, words)
    return _page(request, firm, reason_form=form)


@only(*KEEPERS)
@require_POST
def add_account(request: SignedIn, firm_id: int) -> HttpResponse:
    firm, form = get_object_or_404(Firm, id=firm_id), AccountForm(request.POST)
    if form.is_valid():
        with form.showing_refusals():
            firms.add_account(by=request.user, firm=firm, **form.cleaned_data)
            return _done(request, firm, _("The account is added."))
    return _page(request, firm, account_form=form)


@only(*KEEPERS)
@require_POST
def remove_account(request: SignedIn, firm_id: int) -> HttpResponse:
    firm = get_object_or_404(Firm, id=firm_id)
    firms.remove_account(by=request.user, firm=firm, account=request.POST.get("account", ""))
    return _done(request, firm, _("The account is removed."))


def _may_change(request: SignedIn) -> bool:
    return request.user.role in KEEPERS


def _done(request: SignedIn, firm: Firm, words: str) -> HttpResponse:
    messages.success(request, words)
    return redirect("firm", firm.id)


def _page(request: SignedIn, firm: Firm, **refused_form: object) -> HttpResponse:
    context = {
        "firm": firm,
        "accounts": firm.accounts.all(),
        "affiliates": firm.group.firms.exclude(id=firm.id) if firm.group else [],
        "people": firm.people.all(),
        "groups": Group.objects.all(),
        "may_change": _may_change(request),
        "firm_form": FirmForm(initial={"name": firm.name, "group": firm.group and firm.group.code}),
        "account_form": AccountForm(),
        "reason_form": ReasonForm(),
    }
    status = 400 if refused_form else 200
    return render(request, "participants/firm.html", context | refused_form, status=status)
