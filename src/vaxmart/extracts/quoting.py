"""Putting users' text into SQL as text."""

import re
from pathlib import Path


def literal(text: str) -> str:
    return "'" + text.replace("'", "''").replace("\0", "") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def path_literal(path: Path) -> str:
    """DuckDB reads every path as a pattern, so `doses[1].csv` would open `doses1.csv`."""
    return literal(re.sub(r"[\[*?]", r"[\g<0>]", str(path.absolute())))


def parquet_scan(path: Path) -> str:
    return f"read_parquet({path_literal(path)}, hive_partitioning = false, binary_as_string = true)"
