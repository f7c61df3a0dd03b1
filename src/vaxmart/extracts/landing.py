"""What the landing models call."""

from dataclasses import replace

import duckdb
import pyarrow as pa

from vaxmart.extracts.plan import ExtractFile
from vaxmart.extracts.preflight import landing_plan
from vaxmart.extracts.selection import entity_sql
from vaxmart.pipeline.tables import table_of
from vaxmart.study.study import Study


def land(entity: str, study: Study, session: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyRelation:
    """The entity's records, typed and normalised. Empty when it is absent or the study does not need it."""
    return session.sql(entity_sql(landing_plan(study).entities[entity]))


def extract_files(study: Study) -> pa.Table:
    """One row per part of an entity: its file, the file's checksum and how it was read."""
    files = landing_plan(study).files
    table = table_of(ExtractFile, [replace(file, size_bytes=0) for file in files])
    sizes = pa.array([file.size_bytes for file in files], pa.int64())  # a file can pass 2 GB
    return table.set_column(table.column_names.index("size_bytes"), "size_bytes", sizes)
