"""Delimited text. DuckDB reads a regular file; a slower reader takes the rest, or says what is wrong."""

import csv
import io
import re
import shutil
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import duckdb

from vaxmart.errors import Refusal
from vaxmart.extracts.formats.table import (
    File,
    Records,
    Table,
    checked_header,
    copy_names,
    find_header,
    header_score,
    write_rows,
)
from vaxmart.extracts.formats.text import is_gzip, read_start, write_utf8
from vaxmart.extracts.limits import MAX_LINE_BYTES, MAX_TITLE_ROWS
from vaxmart.extracts.quoting import literal, path_literal

_ID_LIKE = re.compile(r"\w\S*")  # alone on a line, this is a record that was cut short and not a note
DELIMITERS = (",", ";", "\t", "|")
_PADDING = " \t\r\n\0\x1a\xa0"


def describe(file: File, expected: Collection[str]) -> Table:
    start, encoding = read_start(file.path, file.name, file.encoding)
    lines = list(islice(io.StringIO(start, newline=None), 2 * MAX_TITLE_ROWS))
    if not start.strip(_PADDING):
        raise Refusal(f"{file.name}: is empty, without even a header. Export it again.")
    if "\0" in lines[0].rstrip(_PADDING):
        raise Refusal(f"{file.name}: is not text, Parquet, a workbook, Stata or SAS. Export it as CSV.")
    if max(map(len, lines)) > MAX_LINE_BYTES:
        raise _too_long(file.name)
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))
    candidates = []
    for delimiter in (file.delimiter,) if file.delimiter else DELIMITERS:
        rows = [_row_at(lines, line, delimiter, '"') for line in range(min(len(lines), MAX_TITLE_ROWS + 1))]
        line = find_header(rows, expected)
        candidates.append((header_score(rows[line], expected), delimiter, line))
    _, delimiter, line = max(candidates, key=lambda candidate: candidate[0])
    quote = "'" if lines[line].startswith("'") and f"'{delimiter}'" in lines[line] else '"'
    header = checked_header(file.name, _row_at(lines, line, delimiter, quote))
    return Table(file.path, file.name, "text", header, line, None, encoding, delimiter, quote)


def sample(table: Table, rows: int) -> list[list[str]]:
    start, _ = read_start(table.path, table.name, table.encoding)
    lines = list(islice(io.StringIO(start, newline=None), table.title_rows, table.title_rows + rows + 1))
    return [_row_at(lines, line, table.delimiter or ",", table.quote) for line in range(1, len(lines))]


def copy(
    table: Table, positions: Collection[int], target: Path, session: duckdb.DuckDBPyConnection
) -> Records:
    columns = copy_names(positions)
    as_it_is = table.encoding in (None, "utf-8") and not table.title_rows and not is_gzip(table.path)
    if as_it_is and _copy_regular(table, table.path, columns, target, session):
        return Records(target, columns, "utf-8")
    unpacked = target.with_suffix(".txt")
    try:
        encoding = write_utf8(table.path, table.name, table.encoding, unpacked)
        if table.title_rows:
            _drop_lines(unpacked, table.title_rows)
        if _copy_regular(table, unpacked, columns, target, session):
            return Records(target, columns, encoding)
        reader = _copy_irregular(table, unpacked, columns, target)
        return Records(target, columns, encoding, short_rows=reader.short_rows, note_rows=reader.note_rows)
    finally:
        unpacked.unlink(missing_ok=True)


def _row_at(lines: list[str], line: int, delimiter: str, quote: str) -> list[str]:
    """The row that starts on a line. Each is read afresh, so a stray quote in a title spoils no other."""
    for strict, span in ((True, lines[line : line + 20]), (False, lines[line : line + 1])):
        try:
            return next(
                csv.reader(span, delimiter=delimiter, quotechar=quote, skipinitialspace=True, strict=strict)
            )
        except csv.Error:
            continue
    return []


def _drop_lines(path: Path, count: int) -> None:
    body = path.with_suffix(".body")
    with path.open(encoding="utf-8") as source, body.open("w", encoding="utf-8", newline="") as rest:
        for _ in range(count):
            source.readline()
        shutil.copyfileobj(source, rest)
    body.replace(path)


def _copy_regular(
    table: Table, path: Path, columns: dict[int, str], target: Path, session: duckdb.DuckDBPyConnection
) -> bool:
    """Copy with DuckDB's reader, unless the file is irregular. Its errors quote records, so none is passed on."""
    types = ", ".join(f"c{position}: 'varchar'" for position in range(len(table.header)))
    # Files that were joined end to end repeat their header.
    is_header = " and ".join(
        f"{name} is not distinct from {literal(table.header[position])}" for position, name in columns.items()
    )
    try:
        session.execute(f"""
            copy (
                select {", ".join(columns.values())}
                from read_csv(
                    {path_literal(path)}, columns = {{{types}}}, header = true, auto_detect = false,
                    delim = {literal(table.delimiter or ",")}, quote = {literal(table.quote)},
                    escape = {literal(table.quote)}, strict_mode = true, compression = 'none',
                    hive_partitioning = false, max_line_size = {MAX_LINE_BYTES}
                )
                where not ({is_header})
            ) to {literal(str(target))} (format parquet)
        """)
    except (duckdb.IOException, duckdb.OutOfMemoryException, duckdb.InterruptException):
        raise
    except (duckdb.Error, UnicodeError):
        return False
    return True


def _copy_irregular(table: Table, path: Path, columns: dict[int, str], target: Path) -> "_IrregularReader":
    """Try quotes doubled, as the standard has them, and then escaped with a backslash."""
    reader = _IrregularReader(table, path)
    try:
        write_rows(reader.rows(), columns, target)
    except Refusal as first_refusal:
        reader = _IrregularReader(table, path, escape="\\")
        try:
            write_rows(reader.rows(), columns, target)
        except Refusal:
            raise first_refusal from None
    return reader


@dataclass
class _IrregularReader:
    """Allows mixed line ends, lines of spaces, notes below the table and rows without their blank last cells."""

    table: Table
    path: Path
    escape: str | None = None
    line: int = 0
    last_line_is_whole: bool = True
    short_rows: int = 0
    note_rows: int = 0

    def rows(self) -> Iterator[list[str]]:
        width = len(self.table.header)
        named = max(
            (position + 1 for position, name in enumerate(self.table.header) if name.strip()), default=1
        )
        first_short, first_note, writes_blank_ends = None, None, False
        for row in self._parsed():
            if len(row) == 1 < named and not _ID_LIKE.fullmatch(row[0].strip()):
                first_note = first_note or (self.line, 1)
                self.note_rows += 1
                continue
            if first_note or any(cell.strip(_PADDING) for cell in row[width:]):
                raise self._ragged(*first_note or (self.line, len(row)))
            if len(row) < named:
                if not self.last_line_is_whole:
                    raise Refusal(
                        f"{self.table.name}: ends in the middle of line {self.line:,}, so it is truncated. "
                        "Copy or export it again."
                    )
                first_short = first_short or (self.line, len(row))
                self.short_rows += 1
            elif not row[named - 1]:
                writes_blank_ends = True
            # Where blank last cells are written out, a short row has lost a cell, and we cannot tell which.
            if first_short and writes_blank_ends:
                raise self._ragged(*first_short)
            yield row + [""] * (width - len(row))

    def _parsed(self) -> Iterator[list[str]]:
        table = self.table
        reader = csv.reader(
            self._lines(),
            delimiter=table.delimiter or ",",
            quotechar=table.quote,
            escapechar=self.escape,
            skipinitialspace=True,
            strict=True,
        )
        try:
            for number, row in enumerate(reader):
                self.line = table.title_rows + reader.line_num
                if number and tuple(row) != table.header and "".join(row).strip(_PADDING):
                    yield row
        except csv.Error:
            raise Refusal(
                f"{table.name}: a quote that opens on line {self.line + 1:,} is not closed where its field ends, "
                'or the file is truncated. Double each quote inside a quoted field (""), or export it again.'
            ) from None

    def _lines(self) -> Iterator[str]:
        with self.path.open(encoding="utf-8-sig") as file:
            while line := file.readline(MAX_LINE_BYTES + 1):
                if len(line) > MAX_LINE_BYTES:
                    raise _too_long(self.table.name)
                self.last_line_is_whole = line.endswith("\n")
                yield line

    def _ragged(self, line: int, fields: int) -> Refusal:
        return Refusal(
            f"{self.table.name}: line {line:,} has {fields} fields where the header has "
            f"{len(self.table.header)} columns. Mend that line, or export the file again with quotes around "
            f"values that contain {self.table.delimiter!r}."
        )


def _too_long(name: str) -> Refusal:
    return Refusal(
        f"{name}: has a line or field of over {MAX_LINE_BYTES:,} bytes, which is the limit. "
        "Check that it is a table, and leave long free text out of the export."
    )
