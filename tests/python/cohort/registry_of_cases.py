"""A registry in which each person is one case of one rule, and is named after it."""

from collections import defaultdict
from datetime import date, timedelta

START = date(2022, 10, 1)
LAST = 55  # the window's last day


def day(offset):
    """A date, counted from the first day of the window."""
    return None if offset is None else START + timedelta(offset)


SERIES = [(-500, "COM"), (-470, "COM")]


class Registry:
    def __init__(self):
        self.extracts = defaultdict(list)

    def add(
        self,
        name,
        doses=SERIES,
        tests=(),
        admissions=(),
        deaths=(),
        conditions=(),
        rows=({},),
        site=None,
        **person,
    ):
        """Days are offsets from START. `rows` are what differs between the person's rows in `persons`."""
        base = {
            "person_id": name,
            "site": site or "Cases",
            "birth_date": date(1950, 6, 15),
            "sex": "F",
        } | person
        self.extracts["persons"] += [base | row for row in rows]
        for entity, records, columns in (
            ("vaccinations", doses, ("vaccination_date", "product")),
            (
                "lab_tests",
                [test if isinstance(test, tuple) else (test, "positive") for test in tests],
                ("test_date", "result"),
            ),
            (
                "admissions",
                admissions,
                ("admission_date", "main_diagnosis", "sari", "icu", "stay_hours", "other_diagnoses"),
            ),
            ("deaths", deaths, ("death_date", "cause")),
            ("conditions", conditions, ("diagnosis_date", "code")),
        ):
            for offset, *values in records:
                self.extracts[entity].append(
                    {"person_id": name} | dict(zip(columns, [day(offset), *values], strict=False))
                )
