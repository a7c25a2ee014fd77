from django.contrib.auth.views import LogoutView
from django.urls import URLPattern, path

from participants.views import sign_in

urlpatterns = [
    path("sign-in/", sign_in.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("language/", sign_in.choose_language, name="language"),
]
api_urlpatterns: list[URLPattern] = []
