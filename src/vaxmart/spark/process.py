"""The subprocess of a Spark build. It holds the Spark session, and runs dbt on each engine in turn."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from py4j.protocol import Py4JError
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

from vaxmart.errors import BuildFailure, Refusal
from vaxmart.extracts.preflight import landing_plan
from vaxmart.project import branches
from vaxmart.settings.study import Study
from vaxmart.spark.handover import Handover
from vaxmart.spark.launch import REQUEST_VARIABLE
from vaxmart.spark.options import SparkOptions
from vaxmart.spark.schedule import Engine, Turn, nodes_of, schedule, without_branches
from vaxmart.spark.session import StartFailure, first_cause, session_settings, spark_session
from vaxmart.study.loading import current_study
from vaxmart.study.opening import WAREHOUSE_FILE
from vaxmart.warehouse.dbt_process import collect_seldom, expect_nodes, invoke_dbt, send_event
from vaxmart.warehouse.dbt_run import BUILD_VARS, Resources, common_arguments
from vaxmart.warehouse.subprocesses import await_preparation, take_request

SPARK_FOLDER = "on-spark"


class TwoEngineBuild:
    def __init__(self, study: Study, workspace: Path, resources: Resources, spark: SparkSession) -> None:
        self._study, self._workspace, self._resources, self._spark = study, workspace, resources, spark
        self._manifests: dict[Engine, Any] = {}

    def run(self) -> None:
        for engine in ("duckdb", "spark"):
            self._manifests[engine] = self._dbt(engine, "parse", "--vars", json.dumps(BUILD_VARS))
        nodes = without_branches(nodes_of(self._manifests["duckdb"]), branches() - self._study.branches())
        turns = schedule(nodes, is_linked=self._study.linkage is not None)
        built = {node.id for turn in turns for node in turn.nodes}
        expect_nodes(len(built))
        for turn in turns:
            if turn.engine == "duckdb":
                self._build(turn, built)
            else:
                self._take_spark_turn(turn, built)
        with self._handover() as handover:
            handover.sign()

    def _take_spark_turn(self, turn: Turn, built: set[str]) -> None:
        with self._handover() as handover:
            for node in turn.inputs:
                if node.entity and node.id not in built:
                    handover.land(node, node.entity, self._study)
                else:
                    handover.send(node)
            self._build(turn, built)
            for node in turn.nodes:
                if node.leaves_spark:
                    handover.fetch(node)

    def _build(self, turn: Turn, built: set[str]) -> None:
        variables = json.dumps(BUILD_VARS | {"built_in_turns": sorted(built)})
        selection = (
            "--indirect-selection",
            "empty",
            "--select",
            *(".".join(node.path) for node in turn.nodes),
        )
        results = self._dbt(turn.engine, "build", "--fail-fast", "--vars", variables, *selection)
        DuckDBConnectionManager.close_all_connections()
        if missed := {node.id for node in turn.nodes} - {result.node.unique_id for result in results}:
            raise BuildFailure(f"dbt did not run {', '.join(sorted(missed))}")

    def _dbt(self, engine: Engine, *command: str) -> Any:
        arguments = [*command, *common_arguments(self._study, self._workspace, engine)]
        return invoke_dbt(arguments, self._manifests.get(engine))

    @contextmanager
    def _handover(self) -> Iterator[Handover]:
        limits = {"threads": self._resources.threads, "memory_limit": self._resources.memory_limit}
        config: dict[str, Any] = {
            "storage_compatibility_version": "v1.0.0",
            "autoinstall_known_extensions": False,
        }
        config |= {name: limit for name, limit in limits.items() if limit}
        with duckdb.connect(self._workspace / WAREHOUSE_FILE, config=config) as warehouse:
            yield Handover(self._spark, warehouse, self._workspace / SPARK_FOLDER / "handover")


def main() -> None:
    request = json.loads(os.environ.pop(REQUEST_VARIABLE))
    options, resources = SparkOptions(**request["options"]), Resources(**request["resources"])
    study, workspace = current_study(), Path.cwd()
    records = sum(file.rows_read for file in landing_plan(study).files)
    with spark_session(session_settings(options, resources, workspace / SPARK_FOLDER, records)) as spark:
        TwoEngineBuild(study, workspace, resources, spark).run()


if __name__ == "__main__":
    collect_seldom()
    take_request()
    await_preparation()
    try:
        main()
    except Refusal as refusal:
        send_event(kind="refused", problems=refusal.problems)
        sys.exit(1)
    except StartFailure as failure:
        send_event(kind="failed", message=str(failure), with_output=True)
        sys.exit(1)
    except (BuildFailure, PySparkException, Py4JError) as failure:
        send_event(kind="failed", message=first_cause(failure))
        sys.exit(1)
