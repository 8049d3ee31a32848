"""Running things at the same moment, on real threads and connections."""

import threading
from concurrent.futures import ThreadPoolExecutor

from django.db import connection

from foundation.errors import ActionError


def race(*runners):
    """Each runner's result, or the `ActionError` that it raised."""
    start = threading.Barrier(len(runners))

    def run(runner):
        try:
            connection.ensure_connection()
            start.wait(10)
            return runner()
        except ActionError as error:
            return error
        finally:
            connection.close()

    with ThreadPoolExecutor(len(runners)) as pool:
        return list(pool.map(run, runners))
