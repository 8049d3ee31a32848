from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate


class FoundationConfig(AppConfig):
    name = "foundation"

    def ready(self) -> None:
        from foundation.database.append_only import protect_after_migrate
        from foundation.database.isolation import read_committed

        connection_created.connect(read_committed)
        post_migrate.connect(protect_after_migrate)
