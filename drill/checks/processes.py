"""What the product's own commands say."""

from collections.abc import Iterator

from drill.installation import Installation


def stops(installation: Installation) -> Iterator[str]:
    """Each process is still there, and SIGTERM ends it in good order."""
    installation.wait_for_workers()
    for child in installation.children:
        if not child.running:
            yield f"{child.name} ended by itself."
        elif status := child.stop():
            yield f"{child.name} answered SIGTERM with status {status}."


def audit(installation: Installation) -> Iterator[str]:
    if (done := installation.run("audit")).returncode:
        yield from done.stdout.splitlines() or [f"It exited with {done.returncode}: {done.stderr[-500:]}"]
