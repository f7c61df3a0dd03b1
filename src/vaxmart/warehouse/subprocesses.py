"""Starting the process that runs dbt. It loads its libraries first, and only then waits to be told what to do.

That takes seconds, so the command line starts it early. It reads the dbt project while its parent checks the extracts,
and runs no model until a second line tells it to go on.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from vaxmart.permissions import current_umask

DBT_MODULE = "vaxmart.warehouse.dbt_process"

_waiting: dict[str, subprocess.Popen[str]] = {}
_held_back = threading.Lock()


@contextmanager
def started_early(module: str = DBT_MODULE) -> Iterator[None]:
    with _ended_afterwards(_start(module)) as _waiting[module]:
        try:
            yield
        finally:
            _waiting.pop(module, None)


@contextmanager
def started(
    command: list[str], folder: Path, variables: dict[str, str], prepare: Callable[[], None]
) -> Iterator[subprocess.Popen[str]]:
    """A module, with its arguments, that calls `take_request`. Its `await_preparation` returns after `prepare`."""
    module, *arguments = command
    with _ended_afterwards(_waiting.pop(module) if module in _waiting else _start(module)) as process:
        _send(process, json.dumps([arguments, str(folder), variables, current_umask()]))
        prepare()
        _send(process, "")
        yield process


def take_request() -> list[str]:
    """In the subprocess: returns its arguments, once it is in the right folder. It ends if its parent does."""
    arguments, folder, variables, umask = json.loads(_next_line())
    os.chdir(folder)
    os.umask(umask)
    os.environ.update(variables)
    tempfile.tempdir = None  # so that it looks at TMPDIR again
    _held_back.acquire()
    threading.Thread(target=_follow_parent, daemon=True).start()
    return list(arguments)


def await_preparation() -> None:
    with _held_back:
        return


def _follow_parent() -> None:
    if _next_line():
        _held_back.release()
        _next_line()  # returns once the parent, which holds the other end, is gone
    os._exit(1)


def _next_line() -> bytes:
    """Unbuffered, so that it takes nothing of the line after it."""
    with open(0, "rb", buffering=0, closefd=False) as from_parent:
        return from_parent.readline()


def _send(process: subprocess.Popen[str], line: str) -> None:
    assert process.stdin is not None
    with suppress(BrokenPipeError):  # it failed to start, and its output says why
        os.write(process.stdin.fileno(), f"{line}\n".encode())


def _start(module: str) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module],
        env={name: value for name, value in os.environ.items() if not name.startswith("DBT_")},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )


@contextmanager
def _ended_afterwards(process: subprocess.Popen[str]) -> Iterator[subprocess.Popen[str]]:
    """On an interrupt the process is ended first, so that it writes nothing while the workspace is removed."""
    with process:
        try:
            yield process
        finally:
            process.kill()
            process.wait()
