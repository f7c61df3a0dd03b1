"""The blocks that the page is made of. They hold plain text, which the template escapes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from vaxmart.pages.charts import Chart
from vaxmart.pages.estimates import PROVISIONAL


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Missing:
    """A cell that has a reason in place of an estimate."""

    reason: str


Cell = str | Missing


@dataclass(frozen=True)
class Table:
    """A row that is one string heads the rows below it. The first `labels` columns are text, the rest numbers."""

    title: str
    columns: Sequence[str]
    rows: Sequence[str | Sequence[Cell]]
    labels: int = 1
    note: str = ""
    reasons_below: bool = False
    """Give reasons as footnotes, where the cells are too narrow for them."""

    def has_provisional(self) -> bool:
        return any(
            isinstance(cell, str) and cell.endswith(PROVISIONAL)
            for row in self.rows
            for cell in row[self.labels :]
        )

    def footnotes(self) -> dict[str, int]:
        cells = (cell for row in self.rows if self.reasons_below and not isinstance(row, str) for cell in row)
        reasons = dict.fromkeys(cell.reason for cell in cells if isinstance(cell, Missing))
        return {reason: number for number, reason in enumerate(reasons, start=1)}


@dataclass(frozen=True, eq=False)
class Figure:
    """`name` follows the analysis's in the name of the SVG file."""

    name: str
    title: str
    caption: str
    chart: Chart


@dataclass(frozen=True)
class Flow:
    """From a first count to a last, with what is lost between them."""

    first: tuple[str, str]
    losses: Sequence[tuple[str, str]]
    last: tuple[str, str]


@dataclass(frozen=True)
class Flows:
    """The attrition flows of attrition.py."""

    flows: Sequence[Any]


@dataclass(frozen=True)
class Fold:
    """Detail that starts closed. Long look-up tables are not `printed`."""

    title: str
    blocks: Sequence["Block"]
    printed: bool = True


Block = Heading | Paragraph | Table | Figure | Flow | Flows | Fold


@dataclass(frozen=True)
class PageSection:
    """One analysis, with its sensitivity analyses. `summary` goes near the top of the page."""

    anchor: str
    title: str
    design: str
    summary: Sequence[Block]
    blocks: Sequence[Block]


def figures_in(blocks: Iterable[Block]) -> Iterator[Figure]:
    for block in blocks:
        if isinstance(block, Figure):
            yield block
        elif isinstance(block, Fold):
            yield from figures_in(block.blocks)


def figures(name: str, title: str, caption: str, chart: Chart) -> list[Figure]:
    """A chart as figures that each fit a printed page. None if it has nothing to show."""
    pages: Iterable[Chart] = chart.pages()
    return [
        Figure(name, f"{title} (continued)" if number else title, "" if number else caption, page)
        for number, page in enumerate(pages)
    ]


def under(heading: str, blocks: Iterable[Block]) -> list[Block]:
    """Blocks under their heading, or nothing if there are none."""
    listed = list(blocks)
    return [Heading(heading), *listed] if listed else []


def folded(title: str, blocks: Iterable[Block], printed: bool = True) -> list[Block]:
    listed = list(blocks)
    return [Fold(title, listed, printed)] if listed else []
