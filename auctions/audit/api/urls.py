from rest_framework.views import APIView

from auctions.audit.api import checking, records, reports

_ROUND = "rounds/<slug:code>/"
_DEFAULT = "defaults/<slug:code>/"

ROUTES: dict[str, type[APIView]] = {
    _DEFAULT + "timeline/": records.Events,
    _DEFAULT + "timeline.<slug:form>": records.TimelineFile,
    _DEFAULT + "bid-history/": records.Bids,
    _DEFAULT + "bid-history.<slug:form>": records.HistoryFile,
    _DEFAULT + "report/": reports.DefaultReport,
    _ROUND + "check/": checking.OwnCheck,
    _ROUND + "check/receipt/": checking.KeptReceipt,
}
