"""The plan of a landing: which Parquet file holds each part's records, and how each column is to be read.

Everything that has to be detected is settled here, so an engine only has to follow it (see `selection`).
"""

from dataclasses import dataclass
from datetime import date
from itertools import accumulate
from pathlib import Path
from typing import Literal

from vaxmart.extracts.entities import Kind


@dataclass(frozen=True)
class StoredColumn:
    """A column of a Parquet file."""

    name: str
    type: str  # as DuckDB names it
    time_zone: str | None = None


@dataclass(frozen=True)
class Succession:
    """From this day on, what is written stands for a later product."""

    written: str
    first_day: date
    product: str


@dataclass(frozen=True)
class ColumnPlan:
    """How one column of an entity is read from one part.

    - `lookup`: a Parquet file of (written, value, is_unreadable) has a row for each distinct value.
    - `date`: the stored dates are taken as they are.
    - `text`: trimmed, and null when blank or one of `missing`.
    - `codes`: the stored columns are split into diagnosis codes, which are joined by one space.
    - `constant`: every record has `constant`.
    """

    name: str
    kind: Kind
    method: Literal["lookup", "date", "text", "codes", "constant"]
    stored: tuple[StoredColumn, ...] = ()
    lookup: Path | None = None
    constant: str | None = None
    missing: tuple[str, ...] = ()
    successions: tuple[Succession, ...] = ()
    # The list of diagnoses that takes a cell's further codes, where the value may hold several.
    overflows_into: str | None = None
    has_unreadable: bool = False


@dataclass(frozen=True)
class PartPlan:
    source_file: str
    parquet: Path
    modified_ns: int  # of `parquet`, when it was checked
    rows: int  # of the file, whether or not they are in `parquet`
    columns: tuple[ColumnPlan, ...]
    # A row in which all of these are blank is no record. Empty when the part has no such row.
    blank_without: tuple[str, ...] = ()
    # A Parquet file with the `record_number` of each such row that is all there is of a person, and so is kept.
    bare_persons: Path | None = None


@dataclass(frozen=True)
class EntityPlan:
    entity: str
    parts: tuple[PartPlan, ...] = ()
    covariates: tuple[str, ...] = ()
    site: str | None = None
    age_year: int | None = None  # the year in which `age` was true

    def numbered_parts(self) -> list[tuple[PartPlan, int]]:
        """Each part, with the rows before it. A record's key is that number plus its own."""
        return list(zip(self.parts, accumulate((part.rows for part in self.parts), initial=0), strict=False))


@dataclass(frozen=True)
class ExtractFile:
    """A row of `landing.extract_files`: one file, as read for one part of one entity."""

    entity: str
    part: int
    source_file: str
    sheet: str | None
    sha256: str
    size_bytes: int
    format: str
    encoding: str | None
    delimiter: str | None
    date_format: str | None
    title_rows: int
    rows_read: int  # the records that were landed, the blank rows and the rows not chosen
    blank_rows: int
    rows_not_chosen: int
    short_rows: int
    unread_columns: int
    rows_queried: int = 0  # of a file that the part reads through a query, whose result has a row of its own


@dataclass(frozen=True)
class Note:
    """A row of `landing.reading_notes`: something to know about one column of one file."""

    entity: str
    source_file: str
    column_name: str
    note: str
    records: int
    records_checked: int
    message: str  # the cause and the fix, with no count and no record's value


@dataclass(frozen=True)
class ColumnSummary:
    name: str
    headings: tuple[str, ...]  # none for a constant
    read_as: str
    filled: int | None = None  # not counted for ids and free text
    unreadable: int = 0


@dataclass(frozen=True)
class PartSummary:
    """What `vaxmart check` says of a part's columns."""

    entity: str
    part: int
    columns: tuple[ColumnSummary, ...]
    headings: tuple[str, ...]  # all that the file has


@dataclass(frozen=True)
class Plan:
    entities: dict[str, EntityPlan]
    files: tuple[ExtractFile, ...]
    notes: tuple[Note, ...] = ()
    summaries: tuple[PartSummary, ...] = ()
