"""Writing every report."""

from pathlib import Path

import duckdb


def write_reports(warehouse: duckdb.DuckDBPyConnection, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
