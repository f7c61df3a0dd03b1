"""results.xlsx: numbers as numbers, dates as dates, and text never as a formula or a link."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import Any

import xlsxwriter

from vaxmart.pages.shown_counts import ShownCount
from vaxmart.reports.results.sheets import Sheet

MAX_ROWS = 1_048_575
"""What Excel holds under a header."""
EXCEL_EPOCH = date(1899, 12, 30).toordinal()
SAMPLED_ROWS, NARROWEST, WIDEST = 200, 14, 70
FINE_COLUMNS = re.compile(r"log_[ho]r|se|se_sandwich|tau2|heterogeneity_p|ve0|a|b|ridge|site_variance")
TINY_COLUMNS = re.compile(r"(var|cov)_.*")
HEADER = {"bold": True, "font_color": "white", "bg_color": "#14608f"}
NUMBER = {"align": "right", "indent": 2}  # clear of the header's filter button and the next column's text
FORMATS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "header": HEADER,
    "number_header": HEADER | NUMBER,
    "link": {"font_color": "#14608f", "underline": 1},
    "hidden": NUMBER | {"font_color": "#566270"},
    "date": {"num_format": "yyyy-mm-dd", "align": "left"},
    "count": NUMBER | {"num_format": "#,##0"},
    "decimal": NUMBER | {"num_format": "#,##0.0"},
    "fine": NUMBER | {"num_format": "0.0000"},
    "tiny": NUMBER | {"num_format": "0.00E+00"},
}


def write_workbook(
    path: Path, title: str, notes: Sequence[str], sheets: Sequence[Sheet], built_at: datetime
) -> None:
    parts = [part for sheet in sheets for part in _within_excel_limit(sheet)]
    with xlsxwriter.Workbook(path, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": title, "created": built_at})
        formats = {name: workbook.add_format(style) for name, style in FORMATS.items()}
        _write_contents(workbook.add_worksheet("Contents"), title, notes, parts, formats)
        for part in parts:
            _write_sheet(workbook.add_worksheet(part.title), part, formats)


def _within_excel_limit(sheet: Sheet) -> Iterator[Sheet]:
    for number, start in enumerate(range(0, len(sheet.rows), MAX_ROWS), start=1):
        title = sheet.title if number == 1 else f"{sheet.title} {number}"
        yield replace(sheet, title=title, rows=sheet.rows[start : start + MAX_ROWS])


def _write_contents(
    page: Any, title: str, notes: Sequence[str], sheets: Sequence[Sheet], formats: dict[str, Any]
) -> None:
    page.hide_gridlines(2)
    page.set_column(0, 0, 26)
    page.set_column(1, 1, 110)
    page.write_string(0, 0, title, formats["title"])
    for row, sheet in enumerate(sheets, start=2):
        page.write_url(row, 0, f"internal:'{sheet.title}'!A1", formats["link"], sheet.title)
        page.write_string(row, 1, sheet.description)
    for row, note in enumerate(notes, start=len(sheets) + 3):
        page.write_string(row, 0, note)


def _write_sheet(page: Any, sheet: Sheet, formats: dict[str, Any]) -> None:
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, len(sheet.rows), len(sheet.columns) - 1)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)
    for column, (name, values) in enumerate(zip(sheet.columns, zip(*sheet.rows, strict=True), strict=True)):
        sample = values[:: max(len(values) // SAMPLED_ROWS, 1)]
        longest = max((len(value) for value in sample if isinstance(value, str)), default=0)
        page.set_column(column, column, min(max(len(name) + 4, longest, NARROWEST), WIDEST) + 1)
        is_text = any(issubclass(kind, str | bool | date) for kind in set(map(type, values)))
        page.write_string(0, column, name, formats["header" if is_text else "number_header"])
        _write_column(page, column, values, formats[_number_format(name, values)], formats)


def _number_format(name: str, values: Sequence[Any]) -> str:
    if TINY_COLUMNS.fullmatch(name):
        return "tiny"
    if FINE_COLUMNS.fullmatch(name):
        return "fine"
    return (
        "decimal" if any(isinstance(value, float) and not value.is_integer() for value in values) else "count"
    )


def _write_column(
    page: Any, column: int, values: Sequence[Any], number_format: Any, formats: dict[str, Any]
) -> None:
    for row, value in enumerate(values, start=1):
        if value is None:
            continue
        if isinstance(value, str):
            page.write_string(row, column, value)
        elif isinstance(value, bool):
            page.write_boolean(row, column, value)
        elif isinstance(value, date):
            page.write_number(row, column, value.toordinal() - EXCEL_EPOCH, formats["date"])
        elif isinstance(value, ShownCount) or not math.isfinite(value):
            page.write_string(row, column, str(value), formats["hidden"])
        else:
            page.write_number(row, column, value, number_format)
