from django.urls import URLPattern, path

from loads import views

urlpatterns = [
    path("loads/", views.overview, name="loads"),
    path("loads/<int:load_id>/", views.detail, name="load"),
    path("loads/templates/<slug:kind>.<slug:form>", views.template, name="load-template"),
]
api_urlpatterns: list[URLPattern] = []
