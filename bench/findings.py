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


def require(holds: bool, otherwise: str) -> None:
    """A figure means nothing unless the work was done."""
    if not holds:
        raise SystemExit(f"The benchmark went wrong: {otherwise}.")
