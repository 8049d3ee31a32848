"""Time the import of generated call records against a bare DuckDB group-by over the same file.

python -m bench.usage_import [--rows 50000000] [--clean] [--parquet]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import NamedTuple

import duckdb

from bench.findings import Finding, at_most, report
from bench.processes import peak_mb

ROWS = 5_000_000
CARRIERS = ("LKS", "MSA", "PRW")
NPAS = {313: "MI", 317: "IN", 505: "NM", 214: "TX", 212: "NY", 415: "CA"}

# A month of three carriers' calls through eight offices in four states. Ids are in no order.
CALLS = f"""
    SELECT
        printf('%016x', hash(CASE WHEN $flawed AND i % 1000 = 999 THEN i - 500 ELSE i END)) AS call_id,
        TIMESTAMP '2025-09-01' + to_seconds(i * 30 * 86400 // $rows) AS start,
        (CASE WHEN $flawed AND i % 10000 = 7 THEN -1 ELSE (hash(i, 1) % 6000)::INTEGER END * 0.1) AS seconds,
        {list(CARRIERS)}[1 + (hash(i, 2) % 3)::INTEGER] AS carrier,
        {list(NPAS.values())}[1 + place] AS state,
        ['originating', 'terminating'][1 + (hash(i, 3) % 2)::INTEGER] AS direction,
        {list(NPAS)}[1 + place]::VARCHAR || (2000000 + hash(i, 4) % 8000000) AS calling,
        {[*NPAS, 800, 907]}[1 + (hash(i * 7) % 8)::INTEGER]::VARCHAR || (2000000 + hash(i, 5) % 8000000) AS called,
        'SMPL' || {list(NPAS.values())}[1 + place] || '0' || hash(i * 11) % 2 AS office
    FROM (SELECT i, (hash(i * 3) % 4)::INTEGER AS place FROM range($rows) AS _(i))
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_mb: float
    outcome: str


def measured(work: Callable[[], str]) -> Cost:
    wall, cpu = time.perf_counter(), time.process_time()
    outcome = work()
    return Cost(time.perf_counter() - wall, time.process_time() - cpu, peak_mb(), outcome)


def generate(path: Path, rows: int, flawed: bool) -> None:
    duckdb.execute("SET enable_progress_bar = false")
    duckdb.execute(f"COPY ({CALLS}) TO '{path}'", {"rows": rows, "flawed": flawed})


def baseline(path: Path) -> Cost:
    duckdb.execute("SET enable_progress_bar = false")
    query = f"SELECT start::DATE, carrier, state, direction, office, sum(seconds), count(*) FROM '{path}' GROUP BY ALL"
    return measured(lambda: f"{len(duckdb.execute(query).fetchall()):,} groups")


def importing(path: Path) -> Cost:
    import django

    django.setup()
    from billing.models import NumberBlock
    from billing.usage.intake.actions import import_file, withdraw
    from carriers.models import Carrier, User

    for ccna in CARRIERS:
        Carrier.objects.get_or_create(ccna=ccna)
    blocks = (NumberBlock(f"{npa}{nxx}", state) for npa, state in NPAS.items() for nxx in range(200, 1000))
    NumberBlock.objects.bulk_create(blocks, ignore_conflicts=True)
    operator, records = User(username="Benchmark", is_staff=True, is_superuser=True), []

    def work() -> str:
        records.append(record := import_file(operator, path).record)
        return f"{record.accepted:,} accepted, {record.rejected:,} rejected, {record.repeated:,} repeated"

    cost = measured(work)
    cost = cost._replace(outcome=f"{cost.outcome}, {records[0].totals.count():,} totals")
    withdraw(operator, records[0])
    return cost


def alone(function: Callable, *arguments: object) -> Cost:
    """In a new process, so that the peak memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def firmorder(*arguments: str) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", "firmorder", *arguments], check=True, capture_output=True)
    return time.perf_counter() - began


def compare(path: Path, rows: int, runs: int, flawed: bool) -> Generator[Finding, None, list[Cost]]:
    """Returns the group-by's cost and the import's: median times, and the highest peak."""
    alone(generate, path, rows, flawed)
    os.sync()
    yield Finding(f"{rows:,} rows", f"{path.stat().st_size / 2**20:,.0f} MB, {os.cpu_count()} cores")
    turns, costs = [(alone(baseline, path), alone(importing, path)) for _ in range(runs)], []
    for name, found in zip(("group-by", "import"), zip(*turns, strict=True), strict=True):
        wall, cpu, peaks, outcomes = zip(*found, strict=True)
        costs.append(cost := Cost(median(wall), median(cpu), max(peaks), outcomes[0]))
        yield Finding(name, "{:.2f} s, {:.2f} CPU s, {:.0f} MB: {}".format(*cost))
    return costs


def run(path: Path, rows: int, runs: int, *, flawed: bool) -> Iterator[Finding]:
    bare, ours = yield from compare(path, min(rows, ROWS), runs, flawed)
    yield at_most(3, "time", "against the group-by", ours.seconds / bare.seconds)
    yield at_most(3, "memory", "against the group-by", ours.peak_mb / bare.peak_mb)
    if rows > ROWS:
        _, large = yield from compare(path, rows, runs, flawed)
        yield at_most(rows / ROWS, "time, growth", f"against {ROWS:,} rows", large.seconds / ours.seconds)
        yield at_most(6, "memory, growth", "against the first group-by", large.peak_mb / bare.peak_mb)
    whole = firmorder("usage", "import", str(path))
    yield Finding("the whole command", f"{whole:.2f} s, with Django's start and its check for migrations")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=ROWS)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--clean", action="store_true", help="no repeated ids (1 in 1,000) or bad rows (1 in 10,000)")
    parser.add_argument("--parquet", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(FIRMORDER_HOME=folder, DJANGO_SETTINGS_MODULE="firmorder.settings")
        firmorder("migrate")
        path = Path(folder, "calls.parquet" if options.parquet else "calls.csv")
        return report(run(path, options.rows, options.runs, flawed=not options.clean))


if __name__ == "__main__":
    sys.exit(main())
