from django.urls import path

from auctions.loss import views

urlpatterns = [
    path("defaults/<slug:code>/loss/", views.loss, name="loss"),
    path("statements/", views.statements, name="loss-statements"),
    path("statements/<slug:code>/<str:firm>/", views.statement, name="loss-statement"),
]
