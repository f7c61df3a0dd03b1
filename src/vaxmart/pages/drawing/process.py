"""Drawing in a process of its own, so that the rest of a report can be written on another core meanwhile."""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from importlib import import_module
from typing import NamedTuple

from vaxmart.pages.charts import Chart

_CANVAS = "vaxmart.pages.drawing.canvas"


class Drawing(NamedTuple):
    chart: Chart
    name: str
    title: str


Draw = Callable[[Sequence[Drawing]], list[str]]
"""Gives each one's SVG."""


def draw_here(drawings: Sequence[Drawing]) -> list[str]:
    return [import_module(_CANVAS).as_svg(*drawing) for drawing in drawings]


class DrawingProcess(ExitStack):
    """Serves one call of `draw`. It ends with its `with` block, or when it finds its parent gone."""

    _process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        """It loads matplotlib at once. Further calls do nothing."""
        if self._process is None:
            command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
            with suppress(OSError):
                self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
                self.enter_context(self._process)
                self.callback(self._process.kill)

    def draw(self, drawings: Sequence[Drawing]) -> list[str]:
        """If the process was not started or fails, they are drawn here, where any error can be seen."""
        if self._process and drawings:
            drawn, _ = self._process.communicate(pickle.dumps(drawings))
            if self._process.returncode == 0:
                return list(pickle.loads(drawn))
        return draw_here(drawings)


if __name__ == "__main__":
    gc.set_threshold(200_000)  # matplotlib makes many objects
    import_module(_CANVAS)
    pickle.dump(draw_here(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
    sys.stdout.flush()
    os._exit(0)  # Python would take long to free the figures one by one
