"""Codes, dates and numbers in a reader's words. A code that is not known here is shown as it is."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date, timedelta
from typing import Any

from vaxmart.extracts.values.catalogue import study_products
from vaxmart.pages.document import Cell, Missing
from vaxmart.pages.estimates import PROVISIONAL, Estimate
from vaxmart.pages.page import BLANK, format_count
from vaxmart.pages.shown_counts import ShownCount
from vaxmart.pages.spelling import MINUS, MONTHS
from vaxmart.settings.analysis import Analysis
from vaxmart.settings.outcomes import PRESET_LABELS
from vaxmart.settings.sources import Vaccine

WILD_PERCENT = -999
ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
OUTCOMES = tuple(PRESET_LABELS)
"""The order in which outcomes are shown. A study's own follow."""
STATUSES = {
    "unvaccinated": "no vaccination",
    "incomplete": "incomplete series",
    "primary": "primary series",
    "no_seasonal_dose": "no seasonal dose",
    "induction": "induction",
    **{f"booster_{number}": f"{name} booster" for number, name in enumerate(ORDINALS, start=1)},
    "seasonal_dose": "seasonal dose",
}


class Named(str):
    """An outcome's or a product's code in a row of a mart, with the words that the study has for it."""

    label: str


def named(code: str, label: str) -> Named:
    both = Named(code)
    both.label = label
    return both


def product(code: str) -> str:
    return code.label if isinstance(code, Named) else code


def product_names(vaccines: Mapping[str, Vaccine]) -> dict[str, str]:
    """By code."""
    return {each.product: each.name or each.product for each in study_products(vaccines)}


def products(settings: Analysis, codes: Iterable[str]) -> str:
    """`Comirnaty XBB.1.5 or Spikevax XBB.1.5`."""
    names = product_names(settings.definitions.vaccines)
    return listed((names.get(code, code) for code in codes), "or")


def outcome(code: str) -> str:
    return code.label if isinstance(code, Named) else code.replace("_", " ")


def events(code: str) -> str:
    """An outcome in the plural: `influenza hospitalisations or deaths`."""
    if code not in OUTCOMES:
        return f"events of {outcome(code)}"
    plural = re.sub(r"\b(infection|hospitalisation|death)\b", r"\1s", outcome(code))
    return plural + " admissions" * (code == "icu_admission")


def status(code: str) -> str:
    return STATUSES.get(code, code)


def a_status(code: str) -> str:
    """`a first booster`, but `no vaccination`."""
    words = status(code)
    return words if code not in STATUSES or words.startswith("no ") else f"a {words}"


def ages(age_group: str) -> str:
    return "all age groups" if age_group == "all" else f"ages {age_group.replace('-', BLANK)}"


def band(name: str) -> str:
    return re.sub(r"(?<=\d)-(?=\d)", BLANK, name)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(items: Iterable[object], last: str = "and") -> str:
    *others, final = [str(item) for item in items] or [""]
    return f"{', '.join(others)} {last} {final}" if others else final


def several(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def day(value: date) -> str:
    return f"{value.day} {MONTHS[value.month - 1]} {value.year}"


def month(value: date) -> str:
    return f"{MONTHS[value.month - 1]} {value.year}"


def window(start: date, days: int) -> str:
    """`1 Mar to 25 Apr 2023`; the first year is given where it differs."""
    end = start + timedelta(days - 1)
    first, last = (f"{each.day} {MONTHS[each.month - 1][:3]}" for each in (start, end))
    return f"{first}{'' if start.year == end.year else f' {start.year}'} to {last} {end.year}"


def decimal(value: float | None, places: int = 1) -> str:
    if value is None:
        return BLANK
    return f"{round(value, places) + 0.0:,.{places}f}".replace("-", MINUS)


def percent(value: float | None, places: int = 1) -> str:
    """Effectiveness without its sign. It is never rounded up to 100, nor a limit near zero onto zero."""
    if value is not None and value < WILD_PERCENT:
        return f"<{decimal(WILD_PERCENT, 0)}"
    if value is not None and value < 100 <= round(value, places):
        return f">{decimal(100 - 10**-places, places)}"
    return decimal(value, 1 if value and round(value, places) == 0 else places)


def whole_percent(value: float | None) -> str:
    return percent(value, 0)


def amount(value: float | None) -> str:
    """A modelled number of events."""
    return decimal(value, 0 if value is None or abs(value) >= 10 else 1)


def count(value: float | ShownCount | None) -> str:
    return value.text if isinstance(value, ShownCount) else format_count(value)


def p_value(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.{3 if value < 0.1 else 2}f}"


Number = Callable[[float | None], str]


def limits(estimate: Estimate, number: Number = percent) -> str:
    if estimate.lower is None and estimate.upper is None:
        return "no interval"
    return f"{number(estimate.lower)} to {'no limit' if estimate.upper is None else number(estimate.upper)}"


def interval(estimate: Estimate, number: Number = percent) -> str:
    """`62.0 (50.1 to 71.1)`, or nothing where there is no estimate."""
    if estimate.value is None:
        return ""
    return f"{number(estimate.value)} ({limits(estimate, number)}){PROVISIONAL * estimate.provisional}"


def cell(estimate: Estimate | None, number: Number = percent) -> Cell:
    return BLANK if estimate is None else interval(estimate, number) or Missing(estimate.reason)


def spoken(estimate: Estimate) -> str:
    """`62% (95% CI 50 to 71)`, for a sentence."""
    return f"{percent(estimate.value, 0)}% (95% CI {limits(estimate, whole_percent)})"


def natural_order(text: str) -> tuple[bool, bool, list[tuple[int, str]]]:
    """Sorts `any`, `<12 weeks`, `12-24 weeks`, `24+ weeks`; and `65-79`, `80+`, `all`."""
    parts = [(int(number or 0), rest.casefold()) for number, rest in re.findall(r"(\d{0,9})(\D*)", text)]
    return text == "all", text != "any", [(-1, ""), *parts] if text.startswith("<") else parts


def in_order(values: Iterable[str], known: Iterable[str] = ()) -> list[str]:
    """Each value once: those of `known` in its order, then the rest in natural order."""
    place = {value: number for number, value in enumerate(known)}
    return sorted(set(values), key=lambda value: (place.get(value, len(place)), natural_order(value), value))


def share(number: float | ShownCount | None, percentage: float | None) -> str:
    """`120 (34.5)`."""
    return count(number) if percentage is None else f"{count(number)} ({decimal(percentage)})"


def values(rows: Iterable[Any], column: str, first: Iterable[str] = ()) -> list[str]:
    return in_order((getattr(row, column) for row in rows), first)


def stratum(row: Any) -> str:
    return f"{capital(outcome(row.outcome))}, {ages(row.age_group)}"


def in_plain_words(columns: Iterable[object]) -> list[str]:
    return [str(column).replace("_", " ") for column in columns]
