from django.urls import include, path

from auctions.api import urls as auctions_api
from config import views
from loads import urls as loads
from participants import urls as participants

api_urlpatterns = [*auctions_api.urlpatterns, *loads.api_urlpatterns, *participants.api_urlpatterns]

urlpatterns = [
    path("", views.home, name="home"),
    path("healthz", views.healthz),
    path("", include("auctions.urls")),
    path("", include(loads.urlpatterns)),
    path("", include(participants.urlpatterns)),
    path("api/v1/", include((api_urlpatterns, "api"))),
]
