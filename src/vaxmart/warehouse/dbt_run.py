"""Running `dbt build` in a subprocess, on a file of our choosing."""

import hashlib
import json
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_cache_path

from vaxmart.errors import BuildFailure, Refusal
from vaxmart.extracts.preflight import PREPARED_VARIABLE
from vaxmart.progress import Count, announce
from vaxmart.project import PROJECT_FOLDER, branches
from vaxmart.settings.study import Study
from vaxmart.study.loading import STUDY_VARIABLE
from vaxmart.study.opening import WAREHOUSE_FILE
from vaxmart.warehouse import custom_models
from vaxmart.warehouse.dbt_process import EVENT_PREFIX, UNSOUND_PARSE_FILE
from vaxmart.warehouse.subprocesses import DBT_MODULE, started

WAREHOUSE_VARIABLE = "VAXMART_WAREHOUSE"
THREADS_VARIABLE = "VAXMART_THREADS"
MEMORY_VARIABLE = "VAXMART_MEMORY_LIMIT"
PREPARED_FOLDER = "extracts"
INPUTS_FILE = "inputs"
PARSE_FILE = "partial_parse.msgpack"
BUILD_VARS = {"skips_branches": True}


@dataclass(frozen=True)
class Resources:
    """Limits on DuckDB. Past the memory limit it spills to disk."""

    threads: int | None = None
    memory_limit: str | None = None


Preparation = Callable[[], None]
"""What has to be done before the first model runs. The engine starts up meanwhile."""

Engine = Callable[[Study, Path, Resources, Preparation], None]
"""Builds a study's warehouse in a workspace, as `run_dbt` does."""


def run_dbt(study: Study, workspace: Path, resources: Resources, prepare: Preparation) -> None:
    """Build the branches that the study needs into `workspace/warehouse.duckdb`."""
    skipped = [f"fqn:vaxmart.*.{branch}.*" for branch in sorted(branches() - study.branches())]
    selection = ("--exclude", *skipped) if skipped else ()
    command = ["build", "--fail-fast", "--no-populate-cache", *selection]
    run_command(command, study, workspace, resources, prepare)


def run_command(
    command: list[str],
    study: Study,
    workspace: Path,
    resources: Resources,
    prepare: Preparation = lambda: None,
) -> None:
    arguments = [*command, "--vars", json.dumps(BUILD_VARS), *common_arguments(study, workspace)]
    if command[0] == "docs":
        arguments.remove("--no-write-json")
    with cached_parse(workspace):
        environment = dbt_environment(study, workspace, resources)
        run_process([DBT_MODULE, *arguments], workspace, environment, prepare)


def common_arguments(study: Study, workspace: Path, target: str = "duckdb") -> list[str]:
    return [
        *("--project-dir", str(PROJECT_FOLDER), "--profiles-dir", str(PROJECT_FOLDER / "profiles")),
        *("--target-path", str(workspace / target), "--log-path", str(study.folder / "logs")),
        *("--log-level", "none", "--log-level-file", "info", "--no-use-colors-file", "--no-write-json"),
        *("--target", target),
    ]


@contextmanager
def cached_parse(workspace: Path, target: str = "duckdb") -> Iterator[None]:
    """dbt checks the cached parse against the project's files, so a stale one only costs time."""
    project = hashlib.sha256(str(PROJECT_FOLDER).encode()).hexdigest()[:16]
    is_shared = not (workspace / custom_models.PACKAGES_FOLDER).exists()
    cache = user_cache_path("vaxmart") / project if is_shared else workspace.parent / "parse"
    cached, used = cache / target / PARSE_FILE, workspace / target / PARSE_FILE
    _copy_if_possible(cached, used)
    try:
        yield
    finally:
        if not (workspace / UNSOUND_PARSE_FILE).exists():
            _copy_if_possible(used, cached)


def dbt_environment(study: Study, workspace: Path, resources: Resources) -> dict[str, str]:
    limits = {THREADS_VARIABLE: resources.threads, MEMORY_VARIABLE: resources.memory_limit}
    return {
        **{name: str(limit) for name, limit in limits.items() if limit},
        **custom_models.environment(workspace),
        STUDY_VARIABLE: str(study.folder),
        # Relative, so that the profile is the same for every study and dbt keeps its cached parse.
        WAREHOUSE_VARIABLE: WAREHOUSE_FILE,
        PREPARED_VARIABLE: str(workspace / PREPARED_FOLDER),
        "TMPDIR": str(workspace),  # person-level scratch files stay with the study and go with the workspace
    }


def run_process(
    command: list[str], workspace: Path, environment: dict[str, str], prepare: Preparation
) -> None:
    """Run a module, with its arguments, that reports as `dbt_process` does."""
    refusals: list[str] = []
    failures: list[str] = []
    other_output: list[str] = []
    with started(command, workspace, environment, prepare) as process:
        assert process.stdout is not None
        for line in process.stdout:
            if not line.startswith(EVENT_PREFIX):
                other_output += line.splitlines() if line.strip() else []
                continue
            event = json.loads(line.removeprefix(EVENT_PREFIX))
            if event["kind"] == "count":
                announce(Count(**event["count"]))
            elif event["kind"] == "custom_failed" and not failures:
                refusals += [] if refusals else [event["message"]]
            elif event["kind"] == "refused":
                refusals += event["problems"]
            elif event["kind"] == "failed":
                causes = (
                    [line for line in other_output if "\tat " not in line] if "with_output" in event else []
                )
                failures.append("\n".join([event["message"], *causes[-5:]]))
        status = process.wait()
    if refusals:
        raise Refusal(*dict.fromkeys(refusals))
    if status:  # failures after the first are only the cancelled work
        raise BuildFailure(
            "\n".join(failures[:1] or [f"dbt ended with status {status}", *other_output[-20:]])
        )


def _copy_if_possible(source: Path, destination: Path) -> None:
    with suppress(OSError):
        destination.parent.mkdir(parents=True, exist_ok=True)
        partial = destination.with_suffix(f".{os.getpid()}")
        shutil.copyfile(source, partial)
        partial.replace(destination)
