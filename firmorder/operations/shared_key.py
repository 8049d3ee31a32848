"""Noticing web servers that share a database and not a secret key: each would sign the other's users out."""

import logging

from django.conf import settings
from django.core.cache import cache
from django.core.management import CommandError
from django.db import connection
from django.utils.crypto import salted_hmac

logger = logging.getLogger(__name__)

KEY = "secret-key-mark"


def check_shared_key() -> None:
    if connection.vendor != "postgresql":
        return
    mark = salted_hmac(KEY, "", algorithm="sha256").hexdigest()
    if cache.get_or_set(KEY, mark, timeout=None) == mark:
        return
    if settings.SECRET_KEY_IS_GENERATED:
        raise CommandError(
            "FIRMORDER_SECRET_KEY must be set, and the same on every host: "
            "this database has been served with another key than the one in this FIRMORDER_HOME."
        )
    # It may have been changed on purpose.
    logger.warning("FIRMORDER_SECRET_KEY is not the key last used with this database. Every host needs the same one.")
    cache.set(KEY, mark, timeout=None)
