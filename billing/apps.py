from importlib import import_module

from django.apps import AppConfig


class BillingConfig(AppConfig):
    name = "billing"

    def ready(self) -> None:
        # Registers the actions and the bill run, for the worker as for the web server.
        import_module("billing.actions")
