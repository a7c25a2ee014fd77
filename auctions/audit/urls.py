from django.urls import path

from auctions.audit.views import checking, records

_DEFAULT = "defaults/<slug:code>/"
_ROUND = "rounds/<slug:code>/"

urlpatterns = [
    path(_DEFAULT + "timeline/", records.timeline, name="timeline"),
    path(_DEFAULT + "timeline.<slug:form>", records.timeline, name="timeline-file"),
    path(_DEFAULT + "bid-history/", records.bid_history, name="bid-history"),
    path(_DEFAULT + "bid-history.<slug:form>", records.bid_history, name="bid-history-file"),
    path(_DEFAULT + "report/", records.printable_report, name="report"),
    path(_ROUND + "check/", checking.show, name="own-check"),
    path(_ROUND + "draw.json", checking.draw_file, name="draw-file"),
]
