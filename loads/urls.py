from django.urls import path

from loads import api, views

urlpatterns = [
    path("loads/", views.overview, name="loads"),
    path("loads/<int:load_id>/", views.detail, name="load"),
    path("loads/templates/<slug:kind>.<slug:form>", views.template, name="load-template"),
]
api_urlpatterns = [
    path("loads/", api.Loads.as_view()),
    path("loads/<int:number>/", api.OneLoad.as_view()),
    path("loads/holdings/", api.Holdings.as_view()),
    path("loads/templates/<slug:kind>.<slug:form>", api.Template.as_view()),
]
