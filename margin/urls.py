from django.urls import URLPattern

from margin import parameter_urls

urlpatterns: list[URLPattern] = [
    *parameter_urls.urlpatterns,
]
api_urlpatterns: list[URLPattern] = [
    *parameter_urls.api_urlpatterns,
]
