"""The page on which staff try a line on the market's orders and, in a drill, execute."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from auctions.exchange import services
from auctions.exchange.drawing import draw
from auctions.exchange.forms import ExecutionForm, TrialForm, to_execute
from auctions.exchange.trial import HOUSE, ORDERS_FILE, Trial, line_named, try_line
from auctions.models import Default
from auctions.portfolio import READY_FOR, holdings
from auctions.views.finding import find_default
from bonds.order_files import ORDER_COLUMNS
from doors import downloads
from doors.figures import number
from journal import clock
from participants.models import Role
from participants.roles import SignedIn, only


@require_http_methods(["GET", "POST"])
@only(Role.STAFF)
def show(request: SignedIn, code: str) -> HttpResponse:
    default = find_default(request, code)
    if request.method == "GET":
        return _page(request, default)
    form = TrialForm(_all_lines(default), request.POST, request.FILES)
    if form.is_valid():
        with form.showing_refusals():
            ORDERS_FILE.check_size(form.cleaned_data["file"].size)
            content = form.cleaned_data["file"].read()
            line = line_named(default, form.cleaned_data["line"])
            trial = try_line(
                by=request.user, default=default, line=line, content=content, terms=form.terms
            )
            execution = ExecutionForm([line.code], initial=to_execute(trial, content))
            return _page(request, default, form, trial, execution)
    return _page(request, default, form, status=400)


@require_POST
@only(Role.STAFF)
def execute(request: SignedIn, code: str) -> HttpResponse:
    default = find_default(request, code)
    form = ExecutionForm(_all_lines(default), request.POST)
    if form.is_valid():
        with form.showing_refusals():
            given = form.cleaned_data
            trades = services.execute(
                by=request.user,
                default=default,
                line=line_named(default, given["line"]),
                content=given["content"],
                terms=form.terms,
                seen_open_face=given["seen_open_face"],
                seen_cash_yen=given["seen_cash_yen"],
                advice=given["advice"],
                acknowledged=given["acknowledged"],
            )
            words = _("Recorded as market trades: ¥%(face)s of %(line)s.")
            face = number(sum(trade.face for trade in trades))
            messages.success(request, words % {"face": face, "line": given["line"]})
            return redirect("leftovers", default.code)
    return _page(request, default, execution=form, status=400)


@require_GET
@only(Role.STAFF)
def template(request: SignedIn, form: str) -> HttpResponse:
    return downloads.table("orders", form, [column.name for column in ORDER_COLUMNS], [])


def _all_lines(default: Default) -> list[str]:
    """A line that has stopped being tradable is then refused with its reason."""
    return list(default.lines.values_list("code", flat=True))


def _page(
    request: SignedIn,
    default: Default,
    form: TrialForm | None = None,
    trial: Trial | None = None,
    execution: ExecutionForm | None = None,
    status: int = 200,
) -> HttpResponse:
    open_lines = [
        each.line.code
        for each in holdings(default, clock.today())
        if each.state in READY_FOR.values() and not default.ended_at
    ]
    form = form or TrialForm(open_lines, initial={"line": request.GET.get("line")})
    form.offer(open_lines)
    context = {
        "default": default,
        "has_lines": bool(open_lines),
        "form": form,
        "trial": trial,
        "book": trial and draw(trial),
        "execution": execution,
        "house": HOUSE,
    }
    return render(request, "auctions/exchange/trial.html", context, status=status)
