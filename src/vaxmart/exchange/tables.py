"""The CSV files of an export: their columns, and how they are written and read."""

import csv
import io
from collections.abc import Mapping

import pandas as pd
import pyarrow as pa
import pyarrow.csv

TEXT, DATE, COUNT, NUMBER, FLAG = pa.string(), pa.date32(), pa.int64(), pa.float64(), pa.bool_()
FORMULA_STARTS = ("=", "+", "-", "@")


def _schema(*groups: Mapping[str, pa.DataType]) -> pa.Schema:
    return pa.schema([column for group in groups for column in group.items()])


def _counts(*names: str) -> dict[str, pa.DataType]:
    return {column: COUNT for name in names for column in (name, f"{name}_at_least")}


_SERIES = dict.fromkeys(["analysis", "site", "outcome", "age_group"], TEXT)
_LEVEL = {"window_start": DATE, "status": TEXT, "time_since_dose": TEXT}

ESTIMATES, PERSON_TIME, WEEKLY_COUNTS = "site_estimates.csv", "person_time.csv", "weekly_counts.csv"
SCHEMAS = {
    ESTIMATES: _schema(
        _SERIES,
        _LEVEL,
        {"window_days": pa.int32()},
        dict.fromkeys(["reference", "product", "adjustment"], TEXT),
        _counts("events", "reference_events"),
        {"comparison_events_at_least": COUNT},
        dict.fromkeys(["log_hr", "se", "ve", "ve_lower", "ve_upper"], NUMBER),
        {"reportable": FLAG, "provisional": FLAG, "reason": TEXT},
    ),
    PERSON_TIME: _schema(_SERIES, _LEVEL, _counts("persons"), {"person_days": COUNT}, _counts("events")),
    WEEKLY_COUNTS: _schema(
        _SERIES,
        {"week_start": DATE, "weeks": COUNT},
        _counts("events"),
        {"events_at_most": COUNT, "population": COUNT},
        _counts("vaccinated"),
    ),
}


def as_plain_text(text: str) -> str:
    """Text that a spreadsheet will not run as a formula. An apostrophe marks it, and is itself marked."""
    risky = text.lstrip().startswith(FORMULA_STARTS) or text.startswith(("'", "\t", "\r", "\n"))
    return f"'{text}" if risky else text


def to_csv(name: str, rows: pd.DataFrame) -> bytes:
    """Only the format's own columns are written, with every digit of each number."""
    schema = SCHEMAS[name]
    columns = [pa.array(rows[field.name], from_pandas=True).cast(field.type).to_pylist() for field in schema]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(schema.names)
    writer.writerows(map(_cell, row) for row in zip(*columns, strict=True))
    return text.getvalue().encode()


def from_csv(name: str, content: bytes) -> pd.DataFrame:
    """Raises `pyarrow.ArrowException` where a column is missing or a value has another type."""
    schema = SCHEMAS[name]
    rows: pd.DataFrame = pyarrow.csv.read_csv(
        io.BytesIO(content),
        parse_options=pyarrow.csv.ParseOptions(newlines_in_values=True),
        convert_options=pyarrow.csv.ConvertOptions(
            column_types=schema, include_columns=schema.names, null_values=[""], strings_can_be_null=True
        ),
    ).to_pandas()
    texts = (field.name for field in schema if field.type == TEXT)
    return rows.assign(**{column: rows[column].str.removeprefix("'") for column in texts})


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return as_plain_text(value) if isinstance(value, str) else value
