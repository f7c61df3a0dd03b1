"""Numbers with either decimal mark, and with or without thousands separators."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from vaxmart.extracts.entities import Kind

_MARKS = {"point": (".", ","), "comma": (",", ".")}
_SPACERS = " '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{RIGHT SINGLE QUOTATION MARK}"
_PATTERNS = {
    decimal: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}([{thousands}{_SPACERS}]\d{{3}})+)([{mark}]\d*)?([eE][+-]?\d+)?", re.ASCII
    )
    for decimal, (mark, thousands) in _MARKS.items()
}
# The typographic minus, and the full-width forms that East Asian keyboards type.
_PLAIN = {ord("\N{MINUS SIGN}"): ord("-")} | {code + 0xFEE0: code for code in b"0123456789+-.,"}
_RANGES = {Kind.AGE: (0, 130), Kind.YEAR: (1850, 2100), Kind.INTEGER: (-(10**15), 10**15)}


def read_number(text: str, kind: Kind, decimal: str) -> float | None:
    """The value of `text` in a column of this kind; an age is rounded down to completed years."""
    text = text.translate(_PLAIN)
    if not _PATTERNS[decimal].fullmatch(text):
        return None
    mark, thousands = _MARKS[decimal]
    try:
        number = float(re.sub(f"[{thousands}{_SPACERS}]", "", text).replace(mark, "."))
    except ValueError:
        return None
    if not math.isfinite(number):
        return None
    if kind is Kind.NUMBER:
        return number
    lowest, highest = _RANGES[kind]
    whole = math.floor(number)
    return whole if lowest <= whole <= highest and (whole == number or kind is Kind.AGE) else None


def spell_number(number: float) -> str:
    """One spelling for each number, whatever format it came in."""
    return str(int(number)) if number == int(number) and abs(number) < 1e15 else repr(number)


@dataclass(frozen=True)
class DecimalEvidence:
    """Rows that can be read with one decimal mark only, and rows such as 1.234 that give two numbers."""

    point: int
    comma: int
    either_with_point: int
    either_with_comma: int


def survey_numbers(counts: Mapping[str, int], kind: Kind) -> DecimalEvidence:
    point = comma = either_with_point = either_with_comma = 0
    for text, rows in counts.items():
        if "." not in text and "," not in text:
            continue
        as_point, as_comma = read_number(text, kind, "point"), read_number(text, kind, "comma")
        if as_point == as_comma:
            continue
        if as_comma is None:
            point += rows
        elif as_point is None:
            comma += rows
        elif "." in text:
            either_with_point += rows
        else:
            either_with_comma += rows
    return DecimalEvidence(point, comma, either_with_point, either_with_comma)
