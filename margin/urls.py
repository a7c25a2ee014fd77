from django.urls import URLPattern

from margin import collateral_urls, parameter_urls, run_urls, waterfall_urls

urlpatterns: list[URLPattern] = [
    *run_urls.urlpatterns,
    *parameter_urls.urlpatterns,
    *collateral_urls.urlpatterns,
    *waterfall_urls.urlpatterns,
]
api_urlpatterns: list[URLPattern] = [
    *run_urls.api_urlpatterns,
    *parameter_urls.api_urlpatterns,
    *collateral_urls.api_urlpatterns,
    *waterfall_urls.api_urlpatterns,
]
