"""Finding the calls whose id came earlier in the file. Both steps may run beside others, on threads."""

import numpy as np
from numpy.typing import NDArray

from billing.usage.intake.workspace import Workspace

REPEATS = """
    CREATE TABLE repeats AS FROM calls
    WHERE short_id IN (FROM twins) AND NOT EXISTS (FROM bad WHERE bad.day = calls.day AND bad.kind = calls.kind)
    QUALIFY row_number() OVER (PARTITION BY short_id, id ORDER BY rowid, line NULLS LAST) > 1
"""


def twins(work: Workspace) -> NDArray[np.int32]:
    """The few short ids that occur twice. NumPy sorts in a third of DuckDB's time, and in four bytes a call."""
    with work.db.cursor() as cursor:
        found = cursor.execute("SELECT short_id FROM calls WHERE short_id IS NOT NULL").fetchnumpy()
    ids = np.asarray(found["short_id"])
    ids.sort()
    return ids[1:][ids[1:] == ids[:-1]]


def find(work: Workspace, twins: NDArray[np.int32]) -> int:
    """Fill the table `repeats`, and count it. A bad row neither counts nor makes another a repeat."""
    with work.db.cursor() as cursor:
        return cursor.register("twins", {"short_id": twins}).execute(REPEATS).fetchall()[0][0]
