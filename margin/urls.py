from django.urls import URLPattern

from margin import collateral_urls, parameter_urls

urlpatterns: list[URLPattern] = [
    *parameter_urls.urlpatterns,
    *collateral_urls.urlpatterns,
]
api_urlpatterns: list[URLPattern] = [
    *parameter_urls.api_urlpatterns,
    *collateral_urls.api_urlpatterns,
]
