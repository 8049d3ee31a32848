"""Email and webhooks."""

from firmorder.settings import base

BASE_URL = base.env.str("FIRMORDER_URL", "http://127.0.0.1:8000").rstrip("/")
