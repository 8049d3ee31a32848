"""The drill as a command. `.ci/run` runs it to its end."""

import signal
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.processes import ROOT, Server, alive, wait_for

DRILL = [sys.executable, "-m", "drill", "--short"]


@pytest.mark.postgres
@pytest.mark.redis
@pytest.mark.servers
def test_ctrl_c_leaves_no_process_and_no_folder(installation):
    # Not under the test's own folder, which PostgreSQL's user may not enter.
    scratch, logs = Path(installation.enter_context(TemporaryDirectory())), installation.folder
    scratch.chmod(0o755)
    env = installation.env | {"TMPDIR": str(scratch)}
    drill = subprocess.Popen([*DRILL, "--logs", logs], cwd=ROOT, env=env, stdout=subprocess.PIPE, text=True)
    installation.callback(drill.terminate)
    wait_for((logs / "beat.log").exists, 180)
    started = Server(drill, log=None).descendants()
    drill.send_signal(signal.SIGINT)
    said, _ = drill.communicate(timeout=120)
    assert (drill.returncode, said.splitlines()[-1]) == (1, "The drill was interrupted.")
    assert len(started) > 7
    wait_for(lambda: not any(map(alive, started)))
    assert list(scratch.iterdir()) == []


@pytest.mark.parametrize("wrong", [["--orders", "10"], ["--seed", "x"], ["--without", "luck"]])
def test_a_wrong_option_is_named(wrong):
    done = subprocess.run([*DRILL, *wrong], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 2
    assert f"argument {wrong[0]}:" in done.stderr
