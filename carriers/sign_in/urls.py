"""Only those of allauth's pages that we use: none signs up, and none changes an email address."""

from allauth.account import views as account
from allauth.mfa.base import views as mfa
from django.contrib.auth.views import LogoutView
from django.urls import include, path, re_path
from django.views.decorators.cache import never_cache
from django.views.generic import RedirectView

from carriers.sign_in import views

reset = [
    path("", account.password_reset, name="account_reset_password"),
    path("sent/", account.password_reset_done, name="account_reset_password_done"),
    path("done/", RedirectView.as_view(pattern_name="sign-in"), name="account_reset_password_from_key_done"),
    re_path(
        r"^(?P<uidb36>[0-9a-z]+)/(?P<key>[-\w]+)/$",
        account.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
]
security = [
    path("", never_cache(mfa.index), name="mfa_index"),
    path("password/", account.password_change, name="account_change_password"),
    path("confirm/", account.reauthenticate, name="account_reauthenticate"),
    path("confirm/code/", mfa.reauthenticate, name="mfa_reauthenticate"),
    path("two-step/", include("allauth.mfa.totp.urls")),
    path("recovery-codes/", include("allauth.mfa.recovery_codes.urls")),
]

urlpatterns = [
    path("sign-in/", account.login, name="sign-in"),
    path("sign-in/", account.login, name="account_login"),  # allauth's name for it
    path("sign-in/code/", mfa.authenticate, name="mfa_authenticate"),
    path("sign-in/inactive/", account.account_inactive, name="account_inactive"),
    path("sign-in/reset/", include(reset)),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("invitation/<slug:key>/", views.join, name="invitation"),
    path("settings/security/", include(security)),
    # These two come before the admin's own, which are then out of reach.
    path("admin/login/", views.admin_sign_in),
    path("admin/password_change/", RedirectView.as_view(pattern_name="account_change_password")),
]
