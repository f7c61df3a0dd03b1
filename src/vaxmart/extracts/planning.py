"""From a part's translated columns to its plan, and to its row in `landing.extract_files`."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from vaxmart.extracts.entities import Column, Kind
from vaxmart.extracts.plan import ColumnPlan, ExtractFile, PartPlan
from vaxmart.extracts.profiles import OpenPart
from vaxmart.extracts.queries.running import Result
from vaxmart.extracts.quoting import literal
from vaxmart.extracts.selection import bare_persons_sql, blank_rows_sql, written_type
from vaxmart.extracts.translation import Translation
from vaxmart.settings.sources import Reading

QUERY = "query"  # the format of a query's result
_KEYS = ("person_id", "record_id", "source")
_LOOKUP = pa.schema({"written": pa.string(), "value": pa.string(), "is_unreadable": pa.bool_()})


def plan_part(
    opened: OpenPart, translations: Mapping[str, Translation], is_wide: bool, reading: Reading, folder: Path
) -> PartPlan:
    """Lookups are written to `folder`. A file `is_wide` when it feeds several parts."""
    folder.mkdir()
    part = opened.part
    columns = tuple(
        _plan_column(opened, column, translations.get(column.name), reading, folder / f"{position}.parquet")
        for position, column in enumerate(part.entity.columns)
        if column.name in part.positions or column.name in part.constants
    )
    deciding = _deciding_columns(opened, is_wide)
    is_always_filled = any(
        translations[name].filled_rows == opened.rows for name in deciding if name in translations
    )
    blank_without = () if is_always_filled else deciding
    rows = opened.rows + opened.records.rows_not_chosen + opened.records.summary_rows
    return PartPlan(opened.name, opened.records.parquet, opened.modified_ns, rows, columns, blank_without)


def _deciding_columns(opened: OpenPart, is_wide: bool) -> tuple[str, ...]:
    """The columns that a record must have something in."""
    part = opened.part
    read = tuple(part.positions)
    details = tuple(name for name in read if name not in _KEYS)
    mapped = tuple(name for name in details if name in part.source.columns)
    if is_wide and "result" in mapped and "pathogen" in part.constants:
        return ("result",)  # a sample that was not tested for this pathogen
    # In a wide file, a column that keeps its own name may serve every part: only the mapped ones tell.
    if is_wide and mapped and part.entity.name != "persons":
        return mapped
    is_listing = "person_id" not in part.entity.column_names
    id_tells_nothing = is_wide or part.source.columns or opened.records.is_numbered
    return details if details and id_tells_nothing and not is_listing else read


def _plan_column(
    opened: OpenPart, column: Column, translation: Translation | None, reading: Reading, lookup: Path
) -> ColumnPlan:
    stored = opened.stored.get(column.name, ())
    plan = ColumnPlan(column.name, column.kind, "text", stored)
    if translation is None:
        return replace(plan, method="codes" if column.kind is Kind.CODES else "text", missing=reading.missing)
    plan = replace(plan, successions=translation.successions)
    if translation.noted.get("several_codes"):
        plan = replace(plan, overflows_into=opened.part.entity.list_of_codes)
    values = translation.values
    if column.kind is Kind.PRODUCT:  # an unknown product is a dose all the same
        values = {
            written: value or translation.profile.texts[written].upper() for written, value in values.items()
        }
    if not stored:
        return replace(plan, method="constant", constant=values.get(""))
    is_unchanged = all(values.get(written) == written for written in translation.profile.rows)
    if column.kind.is_date and written_type(stored[0]) == "date" and is_unchanged:
        return replace(plan, method="date")
    arrays = [list(values), list(values.values()), [value is None for value in values.values()]]
    pq.write_table(pa.table(arrays, schema=_LOOKUP), lookup)
    return replace(plan, method="lookup", lookup=lookup, has_unreadable=None in values.values())


def with_bare_persons(
    plan: PartPlan, opened: OpenPart, folder: Path, session: duckdb.DuckDBPyConnection
) -> PartPlan:
    """Someone of whom a file gives only the id is a person all the same, whom the attrition must count."""
    key = "person_id" if "person_id" in opened.stored else "record_id"
    is_persons = opened.part.entity.name == "persons" and not opened.records.is_numbered
    if not is_persons or key in plan.blank_without or not count_blank_rows(plan, session):
        return plan
    numbers = folder / "bare_persons.parquet"
    session.execute(f"copy ({bare_persons_sql(plan, key)}) to {literal(str(numbers))} (format parquet)")
    return replace(plan, bare_persons=numbers)


def count_blank_rows(plan: PartPlan, session: duckdb.DuckDBPyConnection) -> int:
    return int(session.execute(blank_rows_sql(plan)).fetchall()[0][0]) if plan.blank_without else 0


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def describe_file(
    opened: OpenPart, number: int, translations: Mapping[str, Translation], blank_rows: int, sha256: str
) -> ExtractFile:
    table, records = opened.part.table, opened.records
    read = {position for positions in opened.part.positions.values() for position in positions}
    formats = [f"{name}: {each.date_format}" for name, each in translations.items() if each.date_format]
    return ExtractFile(
        entity=opened.part.entity.name,
        part=number,
        source_file=table.name,
        sheet=table.sheet,
        sha256=sha256,
        size_bytes=table.path.stat().st_size,
        format=table.format,
        encoding=records.encoding,
        delimiter=table.delimiter,
        date_format=", ".join(formats) or None,
        title_rows=table.title_rows,
        rows_read=opened.rows + records.note_rows + records.summary_rows + records.rows_not_chosen,
        blank_rows=blank_rows + records.note_rows + records.summary_rows,
        rows_not_chosen=records.rows_not_chosen,
        short_rows=records.short_rows,
        unread_columns=sum(bool(key) and position not in read for position, key in enumerate(table.keys)),
    )


def describe_query(
    file: ExtractFile, result: Result, checksum: Callable[[Path], str]
) -> Iterator[ExtractFile]:
    """The result, and then each file that went into it. Their rows count only where `files` left them out."""
    yield replace(file, format=QUERY, encoding=None, delimiter=None)
    for each in result.inputs:
        table, records = each.table, each.records
        yield ExtractFile(
            entity=file.entity,
            part=file.part,
            source_file=table.name,
            sheet=table.sheet,
            sha256=checksum(table.path),
            size_bytes=table.path.stat().st_size,
            format=table.format,
            encoding=records.encoding,
            delimiter=table.delimiter,
            date_format=None,
            title_rows=table.title_rows,
            rows_read=records.rows_not_chosen,
            blank_rows=0,
            rows_not_chosen=records.rows_not_chosen,
            short_rows=records.short_rows,
            unread_columns=0,
            rows_queried=each.rows,
        )
