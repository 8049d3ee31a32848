"""Running the real `firmorder` command, in a folder of its own."""

import os
import re
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path


def wait_for(condition, seconds=60):
    give_up = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < give_up, "gave up waiting"
        time.sleep(0.1)
    return result


class Installation(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.home = folder, folder / "home"
        outside = ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "FIRMORDER_", "DJANGO_")
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(outside)}
        self.env["FIRMORDER_HOME"] = str(self.home)

    def run(self, *arguments, **env):
        command = [sys.executable, "-m", "firmorder", *map(str, arguments)]
        return subprocess.run(command, env=self.env | env, cwd=self.folder, capture_output=True, text=True, timeout=180)

    def start(self, *arguments, **env):
        """Start `serve` or `demo` on a free port, and wait until it announces itself."""
        log = self.folder / f"{arguments[0]}-{time.monotonic_ns()}.log"
        command = [sys.executable, "-m", "firmorder", *arguments, "--port", "0"]
        with log.open("w") as output:
            process = subprocess.Popen(command, env=self.env | env, cwd=self.folder, stdout=output, stderr=output)
        self.callback(process.wait, 30)
        self.callback(process.terminate)

        def announced():
            assert process.poll() is None, log.read_text()
            return re.search(r"Portal +(http://\S+)/", log.read_text())

        return Server(process, wait_for(announced, 120)[1], log)


class Server:
    def __init__(self, process, url, log):
        self.process, self.url, self.log = process, url, log

    def descendants(self):
        table = subprocess.run(["ps", "-A", "-o", "pid=,ppid="], capture_output=True, text=True, check=True).stdout
        parents = dict(map(int, line.split()) for line in table.splitlines())
        found = {self.process.pid}
        while more := {pid for pid, parent in parents.items() if parent in found} - found:
            found |= more
        return found - {self.process.pid}


def alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
    return bool(state) and not state.startswith("Z")


ROOT = Path(__file__).parent.parent
