"""Each person's page for their own password, language and API tokens."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from participants.forms.own_account import ChangePasswordForm, TokenForm
from participants.roles import SignedIn
from participants.services import own_account, tokens


@require_safe
def account(request: SignedIn) -> HttpResponse:
    return _page(request)


@require_POST
def change_password(request: SignedIn) -> HttpResponse:
    form = ChangePasswordForm(request.POST)
    if form.is_valid():
        with form.showing_refusals():
            own_account.change_password(by=request.user, **form.cleaned_data)
            update_session_auth_hash(request, request.user)
            messages.success(request, _("Your password is changed. Other browsers are signed out."))
            return redirect("account")
    return _page(request, status=400, password_form=form)


@require_POST
def issue_token(request: SignedIn) -> HttpResponse:
    form = TokenForm(request.POST)
    if form.is_valid():
        with form.showing_refusals():
            # No redirect, since the token would have to be kept somewhere on the way.
            return _page(request, secret=tokens.issue_token(by=request.user, **form.cleaned_data))
    return _page(request, status=400, token_form=form)


@require_POST
def revoke_token(request: SignedIn, token_id: int) -> HttpResponse:
    token = get_object_or_404(tokens.tokens_of(request.user), id=token_id)
    tokens.revoke_token(by=request.user, token=token)
    messages.success(request, _("The token “%(name)s” is revoked.") % {"name": token.name})
    return redirect("account")


def _page(request: SignedIn, status: int = 200, **shown: object) -> HttpResponse:
    context = {
        "password_form": ChangePasswordForm(),
        "token_form": TokenForm(),
        "tokens": tokens.tokens_of(request.user),
        "recovery_codes": request.user.recovery_codes.count(),
        "languages": settings.LANGUAGES,
        "sends_email": settings.SENDS_EMAIL,
    }
    return render(request, "participants/account.html", context | shown, status=status)
