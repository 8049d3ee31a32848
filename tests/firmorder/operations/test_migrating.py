from unittest.mock import Mock

from django.apps import apps
from django.core.cache import cache
from django.db.models.signals import post_migrate

from foundation.database.migrating import INSTALLED_BY, migrate


def test_a_start_migrates_only_when_the_code_has_changed(db):
    migrated = Mock()
    post_migrate.connect(lambda **_: migrated(), apps.get_app_config("auth"), weak=False, dispatch_uid=__name__)
    try:
        cache.set(INSTALLED_BY, "an earlier release")
        migrate()
        migrate()
    finally:
        post_migrate.disconnect(sender=apps.get_app_config("auth"), dispatch_uid=__name__)
    assert migrated.call_count == 1
