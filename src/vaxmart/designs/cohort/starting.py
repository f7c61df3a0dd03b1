"""The analysis that `vaxmart init` proposes."""

from collections.abc import Iterator
from datetime import date, timedelta

from vaxmart.designs.starting import TO_DO, FoundExtracts


def first_analysis(found: FoundExtracts) -> Iterator[str]:
    if "persons" not in found.entities:
        return
    events = found.dates("admissions", "admission_date") + found.dates("deaths", "death_date")
    middle = sorted(events)[len(events) // 2] if events else date(2022, 9, 1)
    protocol = "primary_cohort" if middle.year < 2022 else "booster_cohort"
    yield "  main:"
    yield f"    protocol: {protocol}  # one of primary_cohort, booster_cohort, seasonal_cohort, waning"
    months = f"{{first: {middle:%Y-%m}, last: {middle + timedelta(62):%Y-%m}}}"
    yield f"    windows: {months}  # {TO_DO} choose the protocol and its windows, one per month"
    outcomes = [
        name
        for name, entity in (("hospitalisation", "admissions"), ("death", "deaths"))
        if entity in found.entities
    ]
    if not outcomes and "lab_tests" in found.entities:
        outcomes = ["infection"]
    if len(outcomes) == 1:
        yield f"    outcomes: [{outcomes[0]}]"
    yield "    # covariates: [previous_infection]  # and columns of persons, for the fully adjusted model"
    yield "  # breslow: {based_on: main, ties: breslow}  # a sensitivity analysis: copy, then override"
