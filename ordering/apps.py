from importlib import import_module

from django.apps import AppConfig


class OrderingConfig(AppConfig):
    name = "ordering"

    def ready(self) -> None:
        # Registers the actions and the deadline handlers, for the worker as for the web server.
        import_module("ordering.actions")
        import_module("ordering.bulk.flow_through")
