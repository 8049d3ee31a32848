"""Who may sign in, and how."""

from firmorder.settings import base

INSTALLED_APPS = [*base.INSTALLED_APPS]
MIDDLEWARE = [*base.MIDDLEWARE]

AUTH_USER_MODEL = "carriers.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "sign-in"
