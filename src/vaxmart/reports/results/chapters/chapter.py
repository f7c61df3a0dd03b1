"""What the report asks of each protocol."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from datetime import date
from typing import ClassVar, Generic, Self, TypeVar, cast

from vaxmart.reports.results import wording
from vaxmart.reports.results.charts import Axis, effectiveness_axis
from vaxmart.reports.results.document import Block
from vaxmart.reports.results.estimates import Estimate
from vaxmart.reports.results.source import Row, Source
from vaxmart.study.analysis import Analysis

Settings = TypeVar("Settings", bound=Analysis)

Key = tuple[str, str]
"""An estimate's name in words: a heading, and a line under it."""


class Chapter(ABC, Generic[Settings]):
    """One analysis. A sensitivity analysis is asked only for its `key_estimates`."""

    measure: ClassVar[str] = "Effectiveness (%)"
    difference: ClassVar[str] = "points"

    def __init__(self, source: Source, name: str) -> None:
        self.source, self.name = source, name
        self.settings = cast(Settings, source.study.analyses[name])

    def rows(self, mart: str) -> list[Row]:
        return self.source.rows(mart, self.name)

    @abstractmethod
    def design(self) -> str:
        """The kind of analysis, in a few words."""

    @abstractmethod
    def summary(self) -> list[Block]:
        """The latest or main estimates in plain words."""

    @abstractmethod
    def blocks(self) -> list[Block]:
        """Figures and tables."""

    def varies(self, base: Self) -> bool:
        """Whether it asks the question of the analysis that it is based on, and not that of another season."""
        return False

    def key_estimates(self) -> dict[Key, Estimate]:
        """The estimates on which analyses are compared."""
        return {}

    def featured(self) -> list[Key]:
        """The few key estimates that are drawn under each sensitivity analysis."""
        return list(self.key_estimates())[:1]

    def number(self, value: float | None) -> str:
        return wording.percent(value)

    def axis(self, estimates: Iterable[Estimate]) -> Axis:
        return effectiveness_axis(estimates)


def mostly_within(period: tuple[date, date], base: tuple[date, date]) -> bool:
    """Whether at least half of the shorter period lies in the other."""
    shared = min(period[1], base[1]) - max(period[0], base[0])
    return 2 * shared >= min(period[1] - period[0], base[1] - base[0])
