"""Parquet files, which are read where they lie."""

from collections.abc import Collection
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from vaxmart.errors import Refusal
from vaxmart.extracts.formats.table import File, Records, Table, checked_header
from vaxmart.extracts.quoting import parquet_scan


def describe(file: File, _: Collection[str]) -> Table:
    try:
        names = pq.read_schema(file.path).names
    except (pa.ArrowException, OSError):
        raise Refusal(
            f"{file.name}: the Parquet file is truncated or damaged. Copy or export it again."
        ) from None
    return Table(file.path, file.name, "parquet", checked_header(file.name, names))


def sample(table: Table, rows: int) -> list[list[str]]:
    with duckdb.connect() as session:
        query = (
            f"select coalesce(cast(columns(*) as varchar), '') from {parquet_scan(table.path)} limit {rows}"
        )
        return [list(row) for row in session.execute(query).fetchall()]


def copy(table: Table, positions: Collection[int], _: Path, session: duckdb.DuckDBPyConnection) -> Records:
    # DuckDB renames columns that are blank or differ only in case.
    names = [row[0] for row in session.execute(f"describe from {parquet_scan(table.path)}").fetchall()]
    types = pq.read_schema(table.path).types
    zones = {position: getattr(types[position], "tz", None) for position in positions}
    return Records(
        table.path,
        {position: names[position] for position in positions},
        time_zones={position: zone for position, zone in zones.items() if zone},
    )
