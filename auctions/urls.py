from django.urls import include, path

from auctions.views import (
    announcing,
    bundles,
    defaults,
    desk,
    downloads,
    firm_results,
    house_results,
    integrity,
    interventions,
    proposals,
    rounds,
    settings,
    status,
    submitting,
    telephoned,
    watching,
)

of_default = [
    path("", defaults.show, name="default"),
    path("announce/<int:number>/", announcing.prepare, name="announce"),
    path("audit.json", bundles.bundle, name="bundle"),
    path("end/", defaults.end, name="end-default"),
    path("<slug:name>.<slug:form>", downloads.of_default, name="default-file"),
]
of_round = [
    path("", rounds.show, name="round"),
    path("status/", status.poll, name="round-status"),
    path("<slug:name>.<slug:form>", downloads.of_round, name="round-file"),
    path("undertake/", rounds.undertake, name="undertake"),
    path("preview/", desk.preview, name="preview"),
    path("edit/", submitting.edit, name="edit"),
    path("catch-up/", submitting.catch_up, name="catch-up"),
    path("upload/", submitting.upload, name="upload"),
    path("review/", submitting.check, name="review"),
    path("submit/", submitting.submit, name="submit"),
    path("receipts/", firm_results.submissions, name="receipts"),
    path("receipts/<int:position>/", firm_results.receipt, name="receipt"),
    path("receipts/<int:position>.json", firm_results.receipt_file, name="receipt-file"),
    path("confirmation/", firm_results.confirmation, name="confirmation"),
    path("turnout/", watching.poll, name="turnout"),
    path("telephone/", desk.telephone, name="telephone"),
    path("change/<slug:name>/", interventions.intervene, name="intervene"),
    path("decide/", house_results.decide, name="decide"),
    path("lots/<path:lot_code>/", house_results.lot, name="lot"),
]
urlpatterns = [
    path("", include("auctions.audit.urls")),  # first, or its files would be taken for downloads
    path("defaults/", defaults.listing, name="defaults"),
    path("defaults/new/", defaults.declare, name="declare"),
    path("defaults/<slug:code>/", include(of_default)),
    path("rounds/", rounds.invitations, name="rounds"),
    path("rounds/<slug:code>/", include(of_round)),
    path("proposals/", proposals.queue, name="proposals"),
    path("proposals/<int:number>/", proposals.show, name="proposal"),
    path("interventions/<int:number>/advice/", interventions.advise, name="advise"),
    path("telephoned-bids/<int:number>/", telephoned.show, name="telephoned-bid"),
    path("integrity/", integrity.show, name="integrity"),
    path("public-key.pem", bundles.public_keys, name="public-keys-file"),
    path("settings/", settings.show, name="settings"),
]
