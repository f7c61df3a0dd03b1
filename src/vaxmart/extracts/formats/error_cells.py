"""Calamine gives `#REF!` as a blank, which would make a broken dose no dose. As text it is unreadable."""

import io
import re
import struct
import zipfile
from collections import defaultdict
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

import xlrd
from xlrd.compdoc import CompDocError

SHEET_FILE = re.compile(r"xl/worksheets/[^/]+")
# xlrd meets a damaged file with any of these.
_XLS_DAMAGE = (xlrd.XLRDError, CompDocError, AssertionError, LookupError, struct.error, UnicodeError)
_XLSX_ERROR = re.compile(rb' t="e"(?=[^<>]*>)')
_XLSX_FORMULA_WITHOUT_VALUE = re.compile(
    rb"<c (?P<attributes>[^<>]*)><f\b[^<>]*(?:/>|>[^<>]*</f>)(?P<empty><v ?/>|<v></v>)?</c>"
)
_ODS_ERROR = re.compile(rb'<table:table-cell [^<>]*value-type="error"[^<>]*>')
_ODS_VALUE = re.compile(rb' (?:office|calcext):[a-z-]*value(?:-type)?="[^"]*"')

CellErrors = dict[int, dict[int, str]]
"""The text of each error, by row and then by column, counted from A1 as 0."""


class DamagedXls(Exception):
    """A binary workbook whose errors cannot be listed."""


def with_errors_as_text(file: BinaryIO) -> BinaryIO:
    """An xlsx or ods file whose errors are text cells. Any other file is returned as it is."""
    if zipfile.is_zipfile(file):
        with zipfile.ZipFile(file) as archive:
            retyped = {
                member: content for member in archive.namelist() if (content := _retyped(archive, member))
            }
            if retyped:
                file = io.BytesIO()
                with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
                    for member in archive.namelist():
                        copy.writestr(member, retyped.get(member) or archive.read(member))
    file.seek(0)
    return file


def xls_errors(path: Path, sheet: str) -> CellErrors:
    """The binary format cannot be retyped in place, so a second reader finds its errors."""
    try:
        return _xls_errors(path, path.stat().st_mtime_ns).get(sheet, {})
    except _XLS_DAMAGE as damage:
        raise DamagedXls from damage


@lru_cache(maxsize=8)
def _xls_errors(path: Path, _modified: int) -> dict[str, CellErrors]:
    if xlrd.inspect_format(path) != "xls":
        return {}
    errors: defaultdict[str, CellErrors] = defaultdict(dict)
    options = {"logfile": io.StringIO(), "ragged_rows": True, "ignore_workbook_corruption": True}
    with xlrd.open_workbook(path, **options) as book:
        for sheet in book.sheets():
            for row in range(sheet.nrows):
                for column, cell in enumerate(sheet.row(row)):
                    if cell.ctype == xlrd.XL_CELL_ERROR:
                        text = xlrd.error_text_from_code.get(cell.value, "#ERROR!")
                        errors[sheet.name].setdefault(row, {})[column] = text
    return errors


def _retyped(archive: zipfile.ZipFile, member: str) -> bytes | None:
    if SHEET_FILE.fullmatch(member):
        content = archive.read(member)
        if b' t="e"' in content or b"</f>" in content:
            retyped = _XLSX_FORMULA_WITHOUT_VALUE.sub(_as_uncalculated, _XLSX_ERROR.sub(b' t="str"', content))
            return retyped if retyped != content else None
    if member == "content.xml" and b'value-type="error"' in (content := archive.read(member)):
        return _ODS_ERROR.sub(_as_ods_text, content)
    return None


def _as_uncalculated(cell: re.Match[bytes]) -> bytes:
    """Scripts save formulas without their results. A result that is an empty text is a true blank."""
    if cell["empty"] and b't="str"' in cell["attributes"]:
        return cell[0]
    place = re.search(rb'\br="[^"]*"', cell["attributes"])
    return b'<c %b t="str"><v>#UNCALCULATED</v></c>' % (place[0] if place else b"")


def _as_ods_text(cell: re.Match[bytes]) -> bytes:
    """Without a value of its own, a text cell has the text that it shows."""
    return _ODS_VALUE.sub(b"", cell[0]).replace(b"-cell", b'-cell office:value-type="string"', 1)
