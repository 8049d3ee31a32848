"""An importer declares its columns and what a row does. `pages`, `api` and `command` serve any."""

from workflow.imports.importer import Batch, Importer, Line, Words

__all__ = ["Batch", "Importer", "Line", "Words"]
