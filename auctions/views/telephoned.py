"""Checking a telephoned bid."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from auctions import sealing
from auctions.models import TelephonedBid
from auctions.services import telephoning
from auctions.views import bid_text, status
from auctions.views.finding import about
from participants.models import Role
from participants.roles import SignedIn, only


@require_http_methods(["GET", "POST"])
@only(Role.STAFF)
def show(request: SignedIn, number: int) -> HttpResponse:
    calls = TelephonedBid.objects.select_related("round__default", "firm", "entered_by", "checker")
    bid, person = get_object_or_404(calls, id=number), request.user
    round = bid.round
    match request.POST.get("verdict"):
        case "take":
            telephoning.take(by=person, bid=bid)
        case "submit":
            telephoning.confirm(by=person, bid=bid)
            messages.success(request, _("Submitted. The firm has been told."))
        case "reject":
            telephoning.reject(by=person, bid=bid)
    if request.method == "POST":
        return redirect(bid)
    may_see = sealing.telephoned_bids_for(person).filter(id=bid.id).exists()
    context = {"bid": bid, "changes": bid_text.of_written(round, bid.lots) if may_see else []}
    return render(
        request, "auctions/telephoned.html", about(round) | status.context(request, round) | context
    )
