"""The review file: uncertain pairs side by side, with a column for the user's decision.

The user edits it in a spreadsheet, which may change its encoding and separator and strip an id's leading zeros.
Each row therefore names its records a second time in `pair`, a code that a spreadsheet leaves alone.
"""

import codecs
import csv
import hashlib
import io
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pyarrow as pa

from vaxmart.errors import Refusal
from vaxmart.linkage.decisions import Decision, Record
from vaxmart.linkage.records import FIELDS

SIDE_BY_SIDE = [name for field in (*FIELDS, *Record._fields) for name in (field, f"other_{field}")]
COLUMNS = ["decision", "doubt", "linked", "match_weight", *SIDE_BY_SIDE, "note", "pair"]
SAME = {"same": True, "yes": True, "different": False, "no": False}
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
CODE_LENGTH = 16


@dataclass(frozen=True)
class Remark:
    """A row of the review file in which the user has written a decision or a note."""

    place: str
    decision: str
    note: str
    one: Record
    other: Record
    pair: str


def read_decisions(path: Path, identities: pa.Table) -> tuple[list[Decision], list[str]]:
    """The decisions in the file, if there is one, and the places of those whose records are not to be found."""
    remarks = [remark for remark in _read_remarks(path) if remark.decision]
    known = _look_up({remark.pair for remark in remarks}, identities)
    decisions, lost = [], []
    for remark in remarks:
        one, other = (known.get(code) for code in _codes(remark.pair))
        if one and other:
            left, right = (Record(row["source"], row["record_id"]) for row in (one, other))
            decisions.append(Decision(left, right, SAME[remark.decision], remark.place))
        else:
            lost.append(remark.place)
    return decisions, lost


def write_review(path: Path, uncertain: pa.Table, identities: pa.Table) -> None:
    """Write the uncertain pairs. The rows in which the user has written are kept, and come first."""
    rows = []
    for remark in _read_remarks(path):
        ids = remark.one._asdict() | {
            f"other_{name}": value for name, value in remark.other._asdict().items()
        }
        rows.append({"decision": remark.decision, "note": remark.note, "pair": remark.pair, **ids})
    kept = {row["pair"]: row for row in rows}
    for row in uncertain.to_pylist():
        pair = _pair(
            Record(row["source"], row["record_id"]), Record(row["other_source"], row["other_record_id"])
        )
        row |= {"pair": pair, "linked": "yes" if row["linked"] else "no"}
        if pair in kept:
            kept[pair].update(row)
        else:
            rows.append(row)
    known = _look_up({row["pair"] for row in rows}, identities)
    for row in rows:
        for prefix, code in zip(("", "other_"), _codes(row["pair"]), strict=True):
            row |= {prefix + name: value for name, value in known.get(code, {}).items()}
    write_table(path, COLUMNS, rows)


def write_table(path: Path, columns: list[str], rows: list[dict[str, str]]) -> None:
    """Replace a CSV file in one step, with no cell that a spreadsheet would run as a formula."""
    draft = path.with_name(f".{path.name}.draft")
    try:
        path.parent.mkdir(exist_ok=True)
        with draft.open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.DictWriter(file, columns)
            writer.writeheader()
            writer.writerows({name: _inert(value) for name, value in row.items()} for row in rows)
        draft.replace(path)
    except PermissionError as error:
        raise Refusal(
            f"{_name(path)} cannot be written. Close it if it is open, and check the folder's permissions."
        ) from error


def _inert(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value


def _as_written(cell: str) -> str:
    return (cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS) else cell).strip()


def _name(path: Path) -> str:
    return f"{path.parent.name}/{path.name}"


def _pair(one: Record, other: Record) -> str:
    codes = (
        hashlib.sha256("\n".join(record).encode()).hexdigest()[:CODE_LENGTH]
        for record in sorted([one, other])
    )
    return "p" + "".join(codes)


def _codes(pair: str) -> tuple[str, str]:
    return pair[1 : 1 + CODE_LENGTH], pair[1 + CODE_LENGTH :]


def _look_up(pairs: set[str], identities: pa.Table) -> dict[str, dict[str, str]]:
    """The records that these pairs name, by their codes."""
    if not pairs:
        return {}
    columns = ", ".join(name for name in (*Record._fields, *FIELDS) if name in identities.column_names)
    with duckdb.connect() as database:
        database.register("identities", identities)
        database.register("wanted", pa.table({"code": [code for pair in pairs for code in _codes(pair)]}))
        found = database.sql(
            f"""
            select * from (
                select left(sha256(source || chr(10) || record_id), {CODE_LENGTH}) as code, {columns}
                from identities
            ) semi join wanted using (code)
            order by all desc nulls first
            """
        ).to_arrow_table()
    return {row.pop("code"): row for row in found.to_pylist()}


def _read_remarks(path: Path) -> list[Remark]:
    text = _decode(path.read_bytes()) if path.exists() else ""
    if not text.strip():
        return []
    separator = max(",;\t", key=text.splitlines()[0].count)
    header, *lines = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    header = [name.strip().lower() for name in header]
    required = ["decision", "source", "record_id", "other_source", "other_record_id"]
    if missing := [name for name in required if name not in header]:
        raise Refusal(
            f"{_name(path)}: no column {', '.join(missing)}. Restore the header and save the file as CSV, "
            "or delete the file to start the review again."
        )
    remarks = []
    for number, cells in enumerate(lines, start=2):
        row = dict.fromkeys(COLUMNS, "") | dict(zip(header, map(_as_written, cells), strict=False))
        if row["decision"] or row["note"]:
            remarks.append(_remark(f"{_name(path)}, row {number}", row))
    if unclear := [remark for remark in remarks if remark.decision not in {"", *SAME}]:
        raise Refusal(*(f"{r.place}: the decision must be `same`, `different` or blank." for r in unclear))
    return remarks


def _remark(place: str, row: dict[str, str]) -> Remark:
    one, other = Record(row["source"], row["record_id"]), Record(row["other_source"], row["other_record_id"])
    return Remark(place, row["decision"].lower(), row["note"], one, other, row["pair"] or _pair(one, other))


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")
