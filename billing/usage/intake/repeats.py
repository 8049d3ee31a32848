"""Finding the calls whose id came earlier in the file. Both steps may run beside others, on threads."""

import numpy as np
from numpy.typing import NDArray

from billing.usage.intake.workspace import Workspace

REPEATS = """
    CREATE TABLE later_twins AS
    SELECT * EXCLUDE (id), row_number() OVER (PARTITION BY short_id, id ORDER BY rowid, line NULLS LAST) > 1 AS repeated
    FROM calls
    WHERE short_id IN (FROM twins) AND NOT EXISTS (FROM bad WHERE bad.day = calls.day AND bad.kind = calls.kind)
    QUALIFY row_number() OVER (PARTITION BY short_id, hash(concat(id, '#')) ORDER BY rowid, line NULLS LAST) > 1;
    CREATE VIEW repeats AS FROM later_twins WHERE repeated;
    CREATE VIEW lookalikes AS FROM later_twins WHERE NOT repeated;
    SELECT count(*) FILTER (repeated), count(*) FILTER (NOT repeated) FROM later_twins
"""


def twins(work: Workspace) -> NDArray[np.int32]:
    """The few short ids that occur twice. NumPy sorts in a third of DuckDB's time, and in four bytes a call."""
    with work.db.cursor() as cursor:
        found = cursor.execute("SELECT short_id FROM calls WHERE short_id IS NOT NULL").fetchnumpy()
    ids = np.asarray(found["short_id"])
    ids.sort()
    return ids[1:][ids[1:] == ids[:-1]]


def find(work: Workspace, twins: NDArray[np.int32]) -> tuple[int, int]:
    """Make `repeats` and `lookalikes`, and count each. A bad row neither counts nor makes another a repeat.

    A lookalike is a call of its own, which the first release dropped: it took two equal hashes for one id.
    """
    with work.db.cursor() as cursor:
        repeated, lookalikes = cursor.register("twins", {"short_id": twins}).execute(REPEATS).fetchall()[0]
    return repeated, lookalikes
