"""Within dbt's process: which models and tests the last build already ran on the same input.

Each node has a key, the checksum of what it reads, and a fingerprint, which stands for what it made. A node whose key
is unchanged is not run. A Python model can read any setting or file, so unless it only lands an extract it has no key
and always runs; its fingerprint is the checksum of its rows. A setting therefore reaches only the SQL whose rows of
settings it changes.

A node that calls the macro `not_kept`, or sets the same `meta`, has a part for each set of rules, and can keep its
first parts.
"""

import json
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from itertools import takewhile
from pathlib import Path
from typing import Any
from uuid import uuid4

from vaxmart.extracts.entities import ENTITIES
from vaxmart.warehouse import custom_models
from vaxmart.warehouse.inputs import checksum

LEDGER_FILE = "ledger.json"
MOST_ROWS_COMPARED = 2_000_000
_LANDINGS = {f"land_{entity}" for entity in ENTITIES}
_CAN_WRITE_ELSEWHERE = re.compile(r"\b(run_query|statement|adapter|sql_header)\b")


@dataclass
class BuildLedger:
    """`reading` stands for the settings that landing reads. The keys are by node, and the counts are of models."""

    reading: str = ""
    keys: dict[str, str] = field(default_factory=dict)
    reused: int = 0
    built: int = 0

    @classmethod
    def read(cls, folder: Path) -> "BuildLedger":
        path = folder / LEDGER_FILE
        return cls(**json.loads(path.read_text(encoding="utf-8"))) if path.exists() else cls()

    def write(self, folder: Path) -> None:
        (folder / LEDGER_FILE).write_text(json.dumps(asdict(self)), encoding="utf-8")


@contextmanager
def skipping_unchanged(workspace: Path) -> Iterator[None]:
    """Reads the last build's ledger from the workspace, and leaves this build's there.

    dbt offers no hook that can skip a node, so this wraps the method that runs one. If that is never called,
    everything is built.
    """
    from dbt.artifacts.schemas.results import RunStatus, TestStatus
    from dbt.task.base import BaseRunner

    last, run = BuildLedger.read(workspace), BaseRunner.compile_and_execute
    keys: dict[str, str] = {}
    fingerprints: dict[str, str] = {}
    records: dict[str, frozenset[str]] = {}  # by node, the fingerprints of the records from which it is made
    was_reused: list[bool] = []
    meddlers: list[str] = []

    def run_if_changed(runner: Any, manifest: Any, context: Any) -> Any:
        node = runner.node
        key, is_model = _key(node, last.reading, fingerprints), node.resource_type == "model"
        behind = frozenset[str]().union(*(records.get(parent, ()) for parent in node.depends_on_nodes))
        parts = _part_keys(runner.adapter, node, checksum(last.reading, sorted(behind)))
        kept = list(takewhile(lambda part: parts[part] == last.keys.get(f"{node.unique_id} {part}"), parts))
        if kept:
            node.config.meta = node.config.meta | {"last_kept": kept[-1]}
        keys.update({f"{node.unique_id} {part}": own for part, own in parts.items()})
        if is_unchanged := key is not None and key == last.keys.get(node.unique_id):
            status = TestStatus.Pass if node.resource_type == "test" else RunStatus.Success
            result = runner._build_run_result(node, time.time(), status, [], "reused", failures=0)
        else:
            result = run(runner, manifest, context)
        if key is not None:
            keys[node.unique_id] = fingerprints[node.unique_id] = key
        elif node.package_name != custom_models.PACKAGE and is_model:
            fingerprints[node.unique_id] = _rows_checksum(runner.adapter, node)
        elif is_model and (
            node.config.pre_hook or node.config.post_hook or _CAN_WRITE_ELSEWHERE.search(node.raw_code)
        ):
            meddlers.append(node.name)
        is_of_records = getattr(node, "schema", "") == "staging" or node.name in _LANDINGS
        records[node.unique_id] = behind | (
            {fingerprints.get(node.unique_id, "")} if is_of_records else set()
        )
        was_reused.extend([is_unchanged] * is_model)
        return result

    BaseRunner.compile_and_execute = run_if_changed  # type: ignore[method-assign,assignment]
    try:
        yield
    finally:
        BaseRunner.compile_and_execute = run  # type: ignore[method-assign]
    if meddlers:  # an analyst's model may have changed one of our tables
        keys.clear()
    BuildLedger(last.reading, keys, was_reused.count(True), was_reused.count(False)).write(workspace)


def _key(node: Any, reading: str, fingerprints: dict[str, str]) -> str | None:
    """The code, the extracts and the day are no part of it: a build for which they differ is given no ledger."""
    if node.package_name == custom_models.PACKAGE or node.resource_type not in ("model", "seed", "test"):
        return None
    is_python = getattr(node, "language", "") == "python"
    if is_python and node.name not in _LANDINGS:
        return None
    parents = [(parent, fingerprints.get(parent, "skipped")) for parent in sorted(node.depends_on_nodes)]
    return checksum(node.unique_id, reading * is_python, parents)


def _part_keys(adapter: Any, node: Any, records: str) -> dict[int, str]:
    """In order. A part's own checksum stands for every setting that shapes it, and for the parts before it."""
    if node.package_name == custom_models.PACKAGE or "parts" not in (meta := node.config.meta):
        return {}
    with _cursor(adapter, node) as cursor:
        parts = cursor.execute(
            f"select distinct {meta['part']}, checksum from study.{meta['parts']} order by 1"
        )
        return {part: checksum(records, own) for part, own in parts.fetchall()}


@contextmanager
def _cursor(adapter: Any, node: Any) -> Iterator[Any]:
    with adapter.connection_named(node.unique_id):
        yield adapter.connections.get_thread_connection().handle.cursor()


def _rows_checksum(adapter: Any, node: Any) -> str:
    table = f"{node.schema}.{node.alias}"
    with _cursor(adapter, node) as cursor:
        [(rows,)] = cursor.execute(f"select count(*) from {table}").fetchall()
        if rows > MOST_ROWS_COMPARED:
            return uuid4().hex
        query = f"select sha256(string_agg(sha256(to_json(each_row)), '' order by rowid)) from {table} as each_row"
        return checksum(cursor.execute(f"describe {table}").fetchall(), cursor.execute(query).fetchall())
