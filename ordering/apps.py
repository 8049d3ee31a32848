from importlib import import_module

from django.apps import AppConfig


class OrderingConfig(AppConfig):
    name = "ordering"

    def ready(self) -> None:
        # Registers the actions and the deadline handlers, for the worker as for the web server.
        for module in ("actions", "actions.services"):
            import_module(f"ordering.{module}")
