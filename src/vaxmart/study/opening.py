"""Opening a finished warehouse to read it."""

from pathlib import Path

import duckdb

from vaxmart.disclosure.safe_marts import SafeMarts
from vaxmart.errors import Refusal
from vaxmart.settings.study import Study
from vaxmart.study.designs import CONTROLS, WholeStudy
from vaxmart.study.shown_estimates import EstimatesControl

FORMAT_VERSION = 1
WAREHOUSE_FILE = "warehouse.duckdb"
SPARK_BUILD_TABLE = "spark_build"


def open_warehouse(folder: Path) -> duckdb.DuckDBPyConnection:
    """A read-only connection to a study's warehouse, refusing one that is missing, half built or too new."""
    path = folder / WAREHOUSE_FILE
    if not path.is_file():
        raise Refusal(f"{path}: no such file; run `vaxmart build` first")
    try:
        warehouse = duckdb.connect(path, read_only=True)
    except duckdb.Error as error:
        raise Refusal(
            f"{path}: cannot be opened; close what is writing to it, or build it again ({error})"
        ) from None
    if problem := problem_with(warehouse):
        warehouse.close()
        raise Refusal(f"{path}: {problem}")
    return warehouse


def built_study(warehouse: duckdb.DuckDBPyConnection) -> Study:
    """The settings that the warehouse was built with, whatever study.yml says now."""
    [(settings,)] = warehouse.sql("select settings from marts.study_runs").fetchall()
    return WholeStudy.model_validate_json(settings)


def safe_marts(warehouse: duckdb.DuckDBPyConnection) -> SafeMarts:
    """The marts under the disclosure control of the study that built them."""
    return SafeMarts(warehouse, built_study(warehouse), (*CONTROLS, EstimatesControl))


def was_built_on_spark(warehouse: duckdb.DuckDBPyConnection) -> bool:
    """If so, the person-level tables of the registry and of the designs that read it are not in the warehouse."""
    return _has_table(warehouse, SPARK_BUILD_TABLE)


def _has_table(warehouse: duckdb.DuckDBPyConnection, name: str) -> bool:
    return bool(warehouse.execute("select 1 from duckdb_tables() where table_name = ?", [name]).fetchall())


def problem_with(warehouse: duckdb.DuckDBPyConnection) -> str | None:
    if not _has_table(warehouse, "finished_build"):
        return "its last build failed, was interrupted, or ran only some models on changed inputs; run `vaxmart build`"
    [(version,)] = warehouse.sql("select format_version from marts.study_runs").fetchall()
    if version > FORMAT_VERSION:
        return f"its format ({version}) is newer than this vaxmart reads ({FORMAT_VERSION}); upgrade vaxmart"
    return None
