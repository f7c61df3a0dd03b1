"""The subprocess that runs dbt. It reports to its parent as lines of JSON."""

import gc
import json
import os
import sys
from contextlib import nullcontext
from dataclasses import asdict, dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

from vaxmart.errors import Refusal
from vaxmart.progress import Count, listening
from vaxmart.warehouse import custom_models
from vaxmart.warehouse.subprocesses import await_preparation, take_request

EVENT_PREFIX = "vaxmart-event "
NODES = "Models and tests"
UNSOUND_PARSE_FILE = "unsound_parse"
_REFUSAL_IN_TRACEBACK = f"{Refusal.__module__}.{Refusal.__name__}: "


@dataclass
class _Nodes:
    total: int | None = None
    done: int = 0
    running: list[str] = field(default_factory=list)

    def report(self) -> None:
        """The one that has run longest is the one that the user waits for."""
        _send_count(Count(NODES, self.done, self.total, next(iter(self.running), "")))


_nodes = _Nodes()


def expect_nodes(total: int) -> None:
    """For a build that takes several runs of dbt."""
    _nodes.total = total


def send_event(**event: Any) -> None:
    os.write(1, f"\n{EVENT_PREFIX}{json.dumps(event)}\n".encode())


def _send_count(count: Count) -> None:
    send_event(kind="count", count=asdict(count))


def _follow(event: Any) -> None:
    """Failures are reported as they happen, since a run that is cut short may return no results."""
    if event.info.name == "LogStartLine" and event.data.node_info.resource_type != "operation":
        await_preparation()
        _nodes.total = _nodes.total or event.data.total
        _nodes.running.append(event.data.node_info.node_name)
        _nodes.report()
    elif (
        event.info.name == "NoNodeForYamlKey"
    ):  # dbt would not apply that YAML to a model that is added later
        Path(UNSOUND_PARSE_FILE).touch()
    elif event.info.name == "NodeFinished":
        name, result = event.data.node_info.node_name, event.data.run_result
        if name in _nodes.running:
            _nodes.running.remove(name)
            _nodes.done += 1
            _nodes.report()
        node = event.data.node_info
        if result.status in ("error", "fail") and node.unique_id.split(".")[1] == custom_models.PACKAGE:
            found = f"The test `{name}` finds {result.num_failures:,} rows."
            message = custom_models.fault(found if result.status == "fail" else result.message)
            send_event(kind="custom_failed", message=message)
        elif result.status == "error":
            _report_failure(name, result.message)
        elif result.status == "fail":
            _report_failure(name, f"this rule is broken in {result.num_failures} places")


def _report_failure(name: str, message: str) -> None:
    _, refused, problems = message.rpartition(_REFUSAL_IN_TRACEBACK)
    if refused:
        send_event(kind="refused", problems=[line.strip() for line in problems.splitlines() if line.strip()])
    else:
        send_event(kind="failed", message=f"{name}: {message}")


def _exit_at_once() -> None:
    """Python would take a second to free dbt's objects one by one."""
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager

    DuckDBConnectionManager.close_all_connections()
    os._exit(0)


def collect_seldom() -> None:
    """The libraries make many long-lived objects, which Python would search for garbage again and again."""
    gc.set_threshold(1_000_000, 50, 100)


def invoke_dbt(arguments: list[str], manifest: Any = None) -> Any:
    """The command's result. If it fails, the parent is told why and the process ends."""
    from dbt.cli.main import dbtRunner
    from dbt.exceptions import ParsingError
    from dbt_common.exceptions import CompilationError, DbtValidationError

    with listening(_send_count):
        outcome = dbtRunner(manifest, callbacks=[_follow]).invoke(arguments)
    if isinstance(
        outcome.exception, CompilationError | ParsingError | DbtValidationError
    ) and custom_models.environment(Path.cwd()):
        send_event(kind="custom_failed", message=custom_models.fault(str(outcome.exception)))
    elif outcome.exception:
        _report_failure("dbt", str(outcome.exception))
    if not outcome.success:
        sys.exit(1)
    return outcome.result


def _main() -> None:
    collect_seldom()
    sys.setswitchinterval(0.001)  # after each call of NumPy, a fit waits this long for dbt's own threads
    for module in ("dbt.cli.main", "dbt.task.build", "dbt.adapters.duckdb", "vaxmart.warehouse.plugin"):
        import_module(module)
    from vaxmart.warehouse.ledger import skipping_unchanged

    arguments = take_request()
    with skipping_unchanged(Path.cwd()) if arguments[0] == "build" else nullcontext():
        invoke_dbt(arguments)
    _exit_at_once()


if __name__ == "__main__":
    _main()
