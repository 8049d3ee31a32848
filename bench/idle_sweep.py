"""A sweep that finds nothing due, with many future deadlines and with few."""

import time
from collections.abc import Iterator
from statistics import median

from bench import cast
from bench.databases import database, execute, settle, use
from bench.findings import Finding, at_most, require
from deadlines.sweep import sweep

FEW, MANY, ROUNDS, SWEEPS = 1000, 1_000_000, 10, 100
NOISE = 1.2


def run(scale: float) -> Iterator[Finding]:
    many = max(int(MANY * scale), FEW)
    with database() as small:
        _load(FEW)
        with database() as large:
            _load(many)
            times: dict[str, list[float]] = {small: [], large: []}
            for name in [small, large] * ROUNDS:
                use(name)
                times[name] += [_one_sweep() for _ in range(SWEEPS)]
    few_ms, many_ms = (median(found) * 1000 for found in times.values())
    figures = f"{many_ms:.2f} ms with {many:,} deadlines, {few_ms:.2f} ms with {FEW:,}"
    yield at_most(NOISE, "idle sweep", figures, many_ms / few_ms)


def _load(deadlines: int) -> None:
    accounts = len(cast.open_accounts(1000))
    execute(
        """
        INSERT INTO deadlines_deadline (account_id, subject, kind, due_at, rank, failures, error)
        SELECT 1 + mod(n, %s), 'order:' || n, 'lapse', current_date + 2 + mod(n, 90), 90, 0, ''
        FROM generate_series(1, %s) n
        """,
        [accounts, deadlines],
    )
    settle()


def _one_sweep() -> float:
    began = time.perf_counter()
    require(sweep() == 0, "a deadline was due")
    return time.perf_counter() - began
