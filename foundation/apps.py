from django.apps import AppConfig
from django.db.models.signals import post_migrate


class FoundationConfig(AppConfig):
    name = "foundation"

    def ready(self) -> None:
        from foundation.append_only import protect_after_migrate

        post_migrate.connect(protect_after_migrate)
