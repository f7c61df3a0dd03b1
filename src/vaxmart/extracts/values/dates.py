"""Dates as registries write them."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from vaxmart.extracts.names import name_key

ORIGINS = {
    "excel": date(1899, 12, 30),
    "excel_1904": date(1904, 1, 1),
    "sas": date(1960, 1, 1),
    "stata": date(1960, 1, 1),
    "unix": date(1970, 1, 1),
}
# Valid in Python and in SQL, which drops the time before it lists a column's distinct values.
TIME_OF_DAY = r"(T|,? +|:)\d{1,2}:\d{2}([:.,]\d+)* ?([AaPp][Mm])? ?(Z|UTC|GMT|CES?T|[+-]\d{2}(:?\d{2})?)?$"

# The first letters of each month in English, Spanish, Portuguese, Italian, German, Dutch and French.
_MONTH_STEMS = (
    "jan ene gen", "feb fev", "mar mrt mrz maa", "apr abr avr", "may mai mag mei", "jun giu juin",
    "jul lug juil", "aug ago aou", "sep set", "oct okt ott out", "nov", "dec dez dic",
)  # fmt: skip
_MONTHS = {stem: month for month, stems in enumerate(_MONTH_STEMS, 1) for stem in stems.split()}

_FEWEST_CONVERTED = 5  # fewer dates may all fall early in their months by chance

_TIME = re.compile(TIME_OF_DAY)
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d{1,2})\2(\d{1,2})Z?")
_PACKED = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0+|T?[0-2]\d[0-5]\d[0-5]\dZ?)?")
_NUMERIC = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)\.?")
_DAY_AND_NAME = re.compile(r"(\d{1,2})(?:st|nd|rd|th)?[-/. ]*([^\W\d_]{3,10})[-/., ]*(\d{4}|\d\d)")
_NAME_AND_DAY = re.compile(r"([^\W\d_]{3,10})[-/. ]+(\d{1,2})(?:st|nd|rd|th)?[-/, ]+(\d{4}|\d\d)")
_YEAR_AND_NAME = re.compile(r"(\d{4})[-/. ]*([^\W\d_]{3,10})[-/. ]*(\d{1,2})")
_WEEK = re.compile(r"(\d{4})-?W(\d\d)")
_SERIAL = re.compile(r"(-?\d{1,7})(?:[.,]\d+)?")


@dataclass(frozen=True)
class DateStyle:
    """What a single value cannot tell. Where a field is None, values that need it are unreadable."""

    order: str | None = None
    latest_year: int | None = None  # a two-digit year is the latest such year up to this one
    origin: str | None = None  # day 0 of serial numbers
    packed_year_last: bool = False  # eight digits are 31122021, not 20211231


@dataclass(frozen=True)
class WrittenDate:
    """A date taken apart. Unless `ordered`, the month and day may be the other way round."""

    year: str
    month: int
    day: int
    form: str
    ordered: bool = True


def read_date(text: str, style: DateStyle) -> date | None:
    written = _take_apart(text, style.packed_year_last)
    if written is None:
        return _from_serial(text, style.origin)
    year, month, day = written.year, written.month, written.day
    if not written.ordered:
        if style.order == "month_first":
            month, day = day, month
        elif style.order == "year_first" and len(year) == 2:
            year, day = f"{day:02}", int(year)
        elif style.order != "day_first" and month != day:
            return None
    if len(year) == 4:
        return _calendar_date(int(year), month, day)
    if style.latest_year is None:
        return None
    return _calendar_date(style.latest_year - (style.latest_year - int(year)) % 100, month, day)


@dataclass(frozen=True)
class DateEvidence:
    """What a whole column says about how it is written. The counts are of rows."""

    day_first: int  # rows that can be read only in this order
    month_first: int
    either_order: int  # rows that give two different dates
    two_digit_years: frozenset[int]
    looks_year_first: bool
    looks_half_converted: bool
    serials: tuple[int, int] | None  # the smallest and the largest
    packed_year_last: bool
    forms: tuple[str, ...]  # commonest first


def survey_dates(counts: Mapping[str, int]) -> DateEvidence:
    packed_year_last = _mostly_packed_year_last(counts)
    orders: Counter[tuple[bool, bool]] = Counter()
    forms: Counter[str] = Counter()
    two_digit, serials, ordered_days = [], [], []
    for text, rows in counts.items():
        written = _take_apart(text, packed_year_last)
        if written is None:
            if serial := _SERIAL.fullmatch(text):
                serials.append(int(serial[1]))
                forms["serial number"] += rows
            continue
        forms[written.form] += rows
        if written.ordered:
            ordered_days.append(written.day)
        if len(written.year) == 2:
            two_digit.append(written)
        if not written.ordered and written.month != written.day:
            orders[_in_a_year(written.month, written.day), _in_a_year(written.day, written.month)] += rows
    mostly_serials = 2 * forms["serial number"] > forms.total()
    return DateEvidence(
        day_first=orders[True, False],
        month_first=orders[False, True],
        either_order=orders[True, True],
        two_digit_years=frozenset(int(written.year) for written in two_digit),
        looks_year_first=_looks_year_first([written for written in two_digit if not written.ordered]),
        looks_half_converted=_looks_half_converted(ordered_days, orders),
        serials=(min(serials), max(serials)) if mostly_serials else None,
        packed_year_last=packed_year_last,
        forms=tuple(sorted(forms, key=lambda form: (-forms[form], form))),
    )


@lru_cache(maxsize=100_000)
def _take_apart(text: str, packed_year_last: bool) -> WrittenDate | None:
    text = _TIME.sub("", text) if ":" in text else text
    if found := _YEAR_FIRST.fullmatch(text):
        return WrittenDate(found[1], int(found[3]), int(found[4]), "year-month-day")
    if packed_year_last and text.isdecimal() and len(text) in (7, 8):
        return WrittenDate(text[-4:], int(text[-6:-4]), int(text[:-6]), "eight digits", ordered=False)
    if found := _PACKED.fullmatch(text):
        return WrittenDate(found[1], int(found[2]), int(found[3]), "yyyymmdd") if text > "18" else None
    if found := _NUMERIC.fullmatch(text):
        return WrittenDate(found[4], int(found[3]), int(found[1]), "day and month as numbers", ordered=False)
    if found := _DAY_AND_NAME.fullmatch(text):
        return WrittenDate(found[3], _month_number(found[2]), int(found[1]), "month name")
    if found := _NAME_AND_DAY.fullmatch(text):
        return WrittenDate(found[3], _month_number(found[1]), int(found[2]), "month name")
    if found := _YEAR_AND_NAME.fullmatch(text):
        return WrittenDate(found[1], _month_number(found[2]), int(found[3]), "month name")
    if found := _WEEK.fullmatch(text):
        return _monday(int(found[1]), int(found[2]))
    return None


def _month_number(name: str) -> int:
    key = name_key(name)
    return _MONTHS.get(key[:4]) or _MONTHS.get(key[:3], 0)


def _monday(year: int, week: int) -> WrittenDate | None:
    try:
        monday = date.fromisocalendar(year, week, 1)
    except ValueError:
        return None
    return WrittenDate(f"{monday.year:04}", monday.month, monday.day, "ISO week")


def _calendar_date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


def _in_a_year(month: int, day: int) -> bool:
    return _calendar_date(2000, month, day) is not None


def _from_serial(text: str, origin: str | None) -> date | None:
    found = _SERIAL.fullmatch(text)
    if found is None or origin is None:
        return None
    days = int(found[1])
    # In a workbook such a number is a year or a placeholder, not a day in 1905 or before.
    if origin.startswith("excel") and days <= 2100:
        return None
    try:
        day = ORIGINS[origin] + timedelta(days)
    except OverflowError:
        return None
    return day if 1850 <= day.year <= 2100 or day == date.max else None


def _mostly_packed_year_last(counts: Mapping[str, int]) -> bool:
    """No eight digits can be read both ways: 19 and 20, which open a year, are not months."""
    year_last = sum(rows for text, rows in counts.items() if re.fullmatch(r"\d{3,4}(19|20)\d\d", text))
    return 2 * year_last > sum(counts.values())


def _looks_half_converted(ordered_days: list[int], orders: Counter[tuple[bool, bool]]) -> bool:
    """Excel converts the dates that fit its own order, swapping day and month, and leaves the rest as text."""
    only_the_rest_is_text = orders[True, False] + orders[False, True] > 0 == orders[True, True]
    return only_the_rest_is_text and len(ordered_days) >= _FEWEST_CONVERTED and max(ordered_days) <= 12


def _looks_year_first(dates: list[WrittenDate]) -> bool:
    """Whether 21-03-15, 22-11-30 and the like keep to a few recent years in front and vary like days behind."""
    front, behind = {written.day for written in dates}, {int(written.year) for written in dates}
    return (
        bool(dates) and 19 <= min(front) <= max(front) <= 29 and 1 <= min(behind) < 19 and max(behind) <= 31
    )
