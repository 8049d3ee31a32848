import sys
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    work: str
    figures: str
    target: str = ""
    met: bool = True

    def __str__(self) -> str:
        verdict = f"  [{self.target}: {'met' if self.met else 'MISSED'}]" if self.target else ""
        return f"{self.work:<28}{self.figures}{verdict}"


def at_most(limit: float, work: str, figures: str, ratio: float) -> Finding:
    return Finding(work, f"{figures}: {ratio:.2f} times", f"at most {limit:g}", ratio <= limit)


def report(findings: Iterable[Finding]) -> int:
    """Print each as it comes. Returns the exit status."""
    met = True
    for finding in findings:
        met &= finding.met
        sys.stdout.write(f"{finding}\n")
        sys.stdout.flush()
    return int(not met)


def require(holds: bool, otherwise: str) -> None:
    """A figure means nothing unless the work was done."""
    if not holds:
        raise SystemExit(f"The benchmark went wrong: {otherwise}.")
