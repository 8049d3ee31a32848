"""An action is a form and a function. `pages` and `api` serve whatever a `Registry` holds."""

from workflow.actions.registry import Action, Registry, account_of, collection_of

__all__ = ["Action", "Registry", "account_of", "collection_of"]
