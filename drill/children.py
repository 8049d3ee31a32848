"""A process of our own, which is never left behind."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

PR_SET_PDEATHSIG = 1
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None


class Child:
    """Start it from the main thread: on Linux it gets `last_word` when the thread that started it ends."""

    def __init__(
        self, name: str, command: Sequence[str], log: Path, last_word: int = signal.SIGKILL, **options: Any
    ) -> None:
        self.name, self.command, self.log, self.last_word, self.options = name, command, log, last_word, options
        self.process: subprocess.Popen[bytes] | None = None

    @property
    def running(self) -> bool:
        return self.process is not None and self.process.poll() is None

    def start(self) -> None:
        with self.log.open("ab") as output:
            self.process = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                # Apart from the terminal, so that Ctrl-C reaches its owner alone and the stop is orderly.
                start_new_session=True,
                preexec_fn=lambda: _prctl and _prctl(PR_SET_PDEATHSIG, int(self.last_word)),
                **self.options,
            )

    def wait_until(self, ready: Callable[[], object], seconds: float = 120) -> None:
        give_up = time.monotonic() + seconds
        while not ready():
            if not self.running or time.monotonic() > give_up:
                raise RuntimeError(f"{self.name} did not start:\n{self.log.read_text(errors='replace')[-2000:]}")
            time.sleep(0.05)

    def stop(self, how: int = signal.SIGTERM, seconds: float = 30) -> int | None:
        """Signal it, wait, then kill what is left of its group. Returns its exit status."""
        if self.process is None:
            return None
        self.process.send_signal(how)
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(seconds)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        status, self.process = self.process.wait(), None
        return status
