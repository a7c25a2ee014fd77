from django.urls import path

from auctions.leftovers import views

_DEFAULT = "defaults/<slug:code>/"
_LINE = _DEFAULT + "leftovers/<str:line_code>/"

urlpatterns = [
    path(_DEFAULT + "leftovers/", views.overview, name="leftovers"),
    path(_LINE + "trade/", views.trade, name="record-trade"),
    path(_LINE + "tear-up/", views.tear_up, name="tear-up"),
    path(_LINE + "redeem/", views.redeem, name="redeem"),
    path(_DEFAULT + "costs/", views.cost_list, name="costs"),
    path(_DEFAULT + "costs/<int:number>/reverse/", views.reverse_cost, name="reverse-cost"),
    path("trades/", views.own_trades, name="own-trades"),
    path(
        "trades/<slug:code>/instructions.<slug:form>",
        views.own_instructions,
        name="own-instructions",
    ),
]
