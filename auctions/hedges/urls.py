from django.urls import path

from auctions.hedges import views

_HEDGE = "defaults/<slug:code>/hedge/"

urlpatterns = [
    path(_HEDGE, views.show, name="hedge"),
    path(_HEDGE + "<slug:name>/", views.record, name="record-hedge"),
    path(_HEDGE + "<slug:name>/<int:number>/reverse/", views.undo, name="reverse-hedge"),
    path("settings/futures/", views.settings, name="futures-settings"),
]
