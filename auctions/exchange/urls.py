from django.urls import path
from rest_framework.views import APIView

from auctions.exchange import api, views

_EXCHANGE = "defaults/<slug:code>/exchange/"

urlpatterns = [
    path(_EXCHANGE, views.show, name="exchange"),
    path(_EXCHANGE + "execute/", views.execute, name="exchange-execute"),
    path("exchange/orders.<slug:form>", views.template, name="exchange-template"),
]
ROUTES: dict[str, type[APIView]] = {
    _EXCHANGE + "trial/": api.TryLine,
    _EXCHANGE + "execute/": api.Execute,
}
