"""What the commands that read a file share."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import CommandError

from foundation.errors import ActionError, BadFile
from foundation.files.tables.faults import BadRows


@contextmanager
def refusing(heading: str) -> Iterator[None]:
    """An action's objection ends the command, with a line for each fault."""
    try:
        yield
    except BadFile as error:
        raise CommandError(error.report(heading)) from None
    except BadRows as error:
        raise CommandError(BadFile(*map(str, error.faults)).report(heading)) from None
    except ActionError as error:
        raise CommandError(f"{heading}: {error}") from None
