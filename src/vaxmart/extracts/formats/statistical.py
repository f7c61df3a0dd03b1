"""Stata and SAS files, read through pyreadstat a chunk at a time."""

from collections.abc import Collection, Iterator
from datetime import date
from pathlib import Path
from typing import Any

import duckdb
import pyreadstat

from vaxmart.errors import Refusal
from vaxmart.extracts.formats.table import File, Records, Table, checked_header, copy_names, write_rows

# pyreadstat finds a chunk by passing over those before it, so chunks are large.
_CHUNK_ROWS = 500_000


def describe(file: File, _: Collection[str]) -> Table:
    table = Table(
        file.path, file.name, "stata" if _is_stata(file.path) else "sas", (), encoding=file.encoding
    )
    header = checked_header(file.name, _read(table, metadataonly=True)[1].column_names)
    return Table(file.path, file.name, table.format, header, encoding=file.encoding)


def sample(table: Table, rows: int) -> list[list[str]]:
    columns, _ = _read(table, row_limit=rows)
    return [[_spell(cell) for cell in row] for row in zip(*columns.values(), strict=True)]


def copy(table: Table, positions: Collection[int], target: Path, _: duckdb.DuckDBPyConnection) -> Records:
    columns = copy_names(positions)
    metadata = _read(table, metadataonly=True)[1]
    names = [table.header[position] for position in columns]
    write_rows(_rows(table, names, metadata), dict(enumerate(columns.values())), target)
    labels = {
        position: {
            _spell(code): label for code, label in metadata.variable_value_labels.get(name, {}).items()
        }
        for position, name in zip(columns, names, strict=True)
    }
    return Records(target, columns, metadata.file_encoding, date_origin=table.format, value_labels=labels)


def _rows(table: Table, names: list[str], metadata: Any) -> Iterator[tuple[str, ...]]:
    rows = 0
    while rows < metadata.number_rows:
        chunk, _ = _read(table, usecols=names, row_offset=rows, row_limit=_CHUNK_ROWS)
        if not len(chunk[names[0]]):
            raise _damaged(table)
        rows += len(chunk[names[0]])
        yield from zip(*(map(_spell, chunk[name]) for name in names), strict=True)


def _read(table: Table, **options: Any) -> tuple[Any, Any]:
    read: Any = pyreadstat.read_dta if table.format == "stata" else pyreadstat.read_sas7bdat
    try:
        columns, metadata = read(str(table.path), output_format="dict", encoding=table.encoding, **options)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError, OverflowError):
        raise _damaged(table) from None
    return columns, metadata


def _damaged(table: Table) -> Refusal:
    return Refusal(
        f"{table.name}: cannot be read as a Stata or SAS file: it is truncated, damaged or in another encoding. "
        "Export it again, or set `encoding` for it under `sources`."
    )


def _is_stata(path: Path) -> bool:
    return path.suffix.lower().strip() == ".dta"


def _spell(cell: object) -> str:
    if cell is None or cell != cell:  # NaN is missing
        return ""
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return str(int(cell))
    return str(cell)
