import re
import time

from allauth.mfa.totp.internal.auth import TOTP, format_hotp_value, generate_totp_secret, hotp_value
from django.conf import settings
from django.contrib.auth import get_user
from django.core import mail
from django.test import Client

from carriers.models import User

PASSWORD = "a long enough one"


def add_user(carrier, name, role="order", **more):
    return User.objects.create_user(name, f"{name}@example.com", PASSWORD, carrier=carrier, role=role, **more)


def last_link():
    """The path of the link in the latest email."""
    return re.search(rf"^{re.escape(settings.BASE_URL)}(/\S+)$", mail.outbox[-1].body, re.M)[1]


def sign_in(name, password=PASSWORD, browser=None, **extra):
    return (browser or Client()).post("/sign-in/", {"login": name, "password": password}, follow=True, **extra)


def who(browser):
    return get_user(browser).username or None


def code_for(secret):
    return format_hotp_value(hotp_value(secret, int(time.time()) // 30))


def with_totp(user):
    TOTP.activate(user, secret := generate_totp_secret())
    return secret
