"""The subprocess that runs dbt. It reports to its parent as lines of JSON, and ends if the parent does."""

import gc
import json
import os
import sys
import threading
from pathlib import PurePath
from typing import Any

from vaxmart.errors import Refusal

EVENT_PREFIX = "vaxmart-event "
_REFUSAL_IN_TRACEBACK = f"{Refusal.__module__}.{Refusal.__name__}: "
_running: dict[str, str] = {}  # each model under way and its layer, the oldest first


def send_event(**event: Any) -> None:
    os.write(1, f"\n{EVENT_PREFIX}{json.dumps(event)}\n".encode())


def _report(event: Any) -> None:
    """Failures are reported as they happen, since a run that is cut short may return no results."""
    if event.info.name == "NodeStart" and event.data.node_info.resource_type == "model":
        _running[event.data.node_info.node_name] = PurePath(event.data.node_info.node_path).parts[0]
        _report_layer()
    elif event.info.name == "NodeFinished":
        name, result = event.data.node_info.node_name, event.data.run_result
        _running.pop(name, None)
        _report_layer()
        if result.status == "error":
            _report_failure(name, result.message)
        elif result.status == "fail":
            _report_failure(name, f"this rule is broken in {result.num_failures} places")


def _report_layer() -> None:
    """The model that has run longest is the one that the user waits for."""
    if layers := list(_running.values()):
        send_event(kind="running", layer=layers[0])


def _report_failure(name: str, message: str) -> None:
    _, refused, problems = message.rpartition(_REFUSAL_IN_TRACEBACK)
    if refused:
        send_event(kind="refused", problems=[line.strip() for line in problems.splitlines() if line.strip()])
    else:
        send_event(kind="failed", message=f"{name}: {message}")


def _exit_with_parent() -> None:
    os.read(0, 1)  # returns once the parent, which holds the other end, is gone
    os._exit(1)


def prepare_process() -> None:
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    gc.set_threshold(100_000, 50, 100)  # dbt's many long-lived objects make frequent collection slow


def invoke_dbt(arguments: list[str], manifest: Any = None) -> Any:
    """The command's result. If it fails, the parent is told why and the process ends."""
    from dbt.cli.main import dbtRunner

    outcome = dbtRunner(manifest, callbacks=[_report]).invoke(arguments)
    if outcome.exception:
        _report_failure("dbt", str(outcome.exception))
    if not outcome.success:
        sys.exit(1)
    return outcome.result


if __name__ == "__main__":
    prepare_process()
    invoke_dbt(sys.argv[1:])
