"""Laying one stratum's rows of counts on the weeks of a season."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from vaxmart.estimators.impact import Calendar, WeeklyCounts
from vaxmart.estimators.impact.draws import Floats
from vaxmart.estimators.impact.periods import lagged
from vaxmart.pipeline.impact.count_checks import place, week_and_day
from vaxmart.pipeline.impact.inputs import CountRow
from vaxmart.study.impact import Season


@dataclass(frozen=True)
class Reach:
    """The weeks that a site's counts must fill, and the earliest that may give lagged coverage."""

    first: int
    last: int
    earliest: int


@dataclass
class Series:
    """The rows of one stratum that touch the weeks within reach, in date order."""

    season: Season
    reach: Reach
    rows: list[CountRow]
    _readings: dict[int, CountRow] = field(init=False)

    def __post_init__(self) -> None:
        touching = [row for row in self.rows if self._touches(row, self.reach.earliest)]
        self.rows = sorted(touching, key=lambda row: (row.week_start, row.record_number or 0))
        given = {self._weeks(row)[0] for row in self.rows}
        # `vaccinated` is as of a row's last week, unless the row's later weeks have rows of their own.
        self._readings = {
            weeks[0] if weeks[0] + 1 in given else weeks[-1]: row
            for row in self.rows
            for weeks in [self._weeks(row)]
        }
        self._forget_previous_campaign()

    def problems(self) -> Iterator[str]:
        counted = [week for row in self.rows if row.weeks for week in self._weeks(row)]
        for weeks in (counted, [self._weeks(row)[0] for row in self.rows]):
            repeated = [week for week, following in pairwise(sorted(weeks)) if week == following]
            if repeated:
                yield f"{self._place(repeated[0])}: the week is repeated; keep one row for each week"
                return
        needed = range(min(self.reach.first, *self._readings), self.reach.last + 1)
        if missing := sorted(set(needed) - set(counted) - set(self._lead_in_without_events())):
            yield f"{self._place(missing[0])}: {self._describe_missing(missing)}"
        for (_, before), (_, row) in pairwise(self._readings.items()):
            if row.vaccinated < before.vaccinated:
                yield (
                    f"{place(row)}: vaccinated falls from the week before, and so would coverage; "
                    "give the cumulative number since the campaign's start"
                )
                return

    def straddles(self) -> list[CountRow]:
        """Rows whose events are partly outside the weeks within reach, and so count as hidden."""
        return [
            row
            for row in self.rows
            if row.weeks and self._touches(row, self.reach.first) and len(self._inside(row)) < row.weeks
        ]

    def counts(self, lag_weeks: int) -> WeeklyCounts:
        numbers = np.arange(self.season.count)
        active = (numbers >= self.reach.first) & (numbers <= self.reach.last)
        opens = np.zeros(len(numbers), dtype=bool)
        events, hidden, population = np.zeros((3, len(numbers)))
        for row in self.rows:
            inside = self._inside(row)
            population[inside] = row.population
            if row.weeks and inside:
                opens[inside[0]] = True
                if row.events is not None and len(inside) == row.weeks:
                    events[inside[0]] = row.events
                else:
                    hidden[inside[0]] = row.events_at_most if row.events is None else row.events
        return WeeklyCounts(Calendar(active, opens), events, hidden, population, self._immunised(lag_weeks))

    def _immunised(self, lag_weeks: int) -> Floats:
        """Within a row of several weeks, the number vaccinated rises in a straight line."""
        before_first = self._weeks(next(iter(self._readings.values())))[0] - 1
        weeks = [before_first, *self._readings]
        vaccinated = [0, *(row.vaccinated for row in self._readings.values())]
        weekly = np.interp(np.arange(-lag_weeks, self.season.count), weeks, vaccinated)
        return lagged(weekly, self.season.count, lag_weeks)

    def _forget_previous_campaign(self) -> None:
        """A count that at least halves on the way into the season was the end of the campaign before."""
        for (_, before), (week, row) in pairwise(list(self._readings.items())):
            if self._weeks(row)[0] <= self.reach.first and 2 * row.vaccinated <= before.vaccinated > 0:
                self._readings = {later: kept for later, kept in self._readings.items() if later >= week}

    def _lead_in_without_events(self) -> Iterator[int]:
        """Before the first week only coverage matters, so a row of 0 weeks fills its week."""
        return (week for week in self._readings if week < self.reach.first)

    def _describe_missing(self, missing: list[int]) -> str:
        what = (
            "the week is missing"
            if len(missing) == 1
            else f"this week and {len(missing) - 1} more are missing"
        )
        if missing[-1] == self.reach.last:
            return f"{what}; add the rows, or end `weeks` or the site's `last_week` earlier"
        first = week_and_day(self._monday(self.reach.first))
        return f"{what}; give every week from {first} a row, with events 0 where there were none"

    def _weeks(self, row: CountRow) -> range:
        first = self.season.number(row.week_start)
        return range(first, first + max(row.weeks, 1))

    def _inside(self, row: CountRow) -> list[int]:
        return [week for week in self._weeks(row) if self.reach.first <= week <= self.reach.last]

    def _touches(self, row: CountRow, first: int) -> bool:
        weeks = self._weeks(row)
        return weeks[-1] >= first and weeks[0] <= self.reach.last

    def _monday(self, week: int) -> date:
        return self.season.first + timedelta(weeks=week)

    def _place(self, week: int) -> str:
        return place(self.rows[0], self._monday(week))
