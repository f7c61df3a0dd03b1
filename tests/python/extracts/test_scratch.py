"""Working copies of the extracts outlive neither their process nor, if it is killed, the next build."""

import signal
import subprocess
import sys

from vaxmart.extracts.scratch import ScratchFolder, remove_abandoned

HOLD = """
import os, pathlib, signal, sys
from vaxmart.extracts.scratch import ScratchFolder
scratch = ScratchFolder(pathlib.Path(sys.argv[1]))
(scratch.path / "persons.parquet").touch()
"""


def test_a_process_that_ends_leaves_nothing(tmp_path):
    subprocess.run([sys.executable, "-c", HOLD, tmp_path], check=True)
    assert list(tmp_path.iterdir()) == []


def test_a_killed_process_s_copies_are_removed_and_a_living_one_s_are_kept(tmp_path):
    killed = subprocess.run([sys.executable, "-c", HOLD + "os.kill(os.getpid(), signal.SIGKILL)", tmp_path])
    assert killed.returncode == -signal.SIGKILL
    living = ScratchFolder(tmp_path)
    assert len(list(tmp_path.iterdir())) == 2
    remove_abandoned(tmp_path)
    assert list(tmp_path.iterdir()) == [living.path]
    living.remove()
    assert list(tmp_path.iterdir()) == []
