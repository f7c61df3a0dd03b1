"""results.html, with its figures as SVG files and its numbers as results.xlsx."""

import re
import shutil
import unicodedata
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from markupsafe import Markup

from vaxmart.disclosure.safe_marts import SafeMarts
from vaxmart.pages.chapter import Chapter, families
from vaxmart.pages.charts import Forest
from vaxmart.pages.document import Figure, PageSection, figures_in
from vaxmart.pages.drawing.process import Draw, Drawing, draw_here
from vaxmart.pages.page import in_words, write_page
from vaxmart.pages.source import Source
from vaxmart.reports.alerts import read_alerts
from vaxmart.reports.results.cautions import read_cautions
from vaxmart.reports.results.changes import change_blocks
from vaxmart.reports.results.methods import disclosure_note, input_files, methods_blocks
from vaxmart.reports.results.opening import headline_figures
from vaxmart.reports.results.sensitivity import sensitivity_blocks
from vaxmart.reports.results.sheets import sheets
from vaxmart.reports.results.workbook import write_workbook
from vaxmart.study.main_estimates import chapters_of, estimate_rows

PAGE, WORKBOOK, FIGURES = "results.html", "results.xlsx", "figures"
DEFAULT_TITLE = "Vaccine effectiveness: results"
LONGEST_NAME = 60


@dataclass(frozen=True)
class Drawn:
    number: int
    file: str
    svg: Markup
    for_phone: Markup | None


def write_results_report(marts: SafeMarts, folder: Path, draw: Draw = draw_here) -> None:
    source, title = Source(marts), marts.study.title or DEFAULT_TITLE
    chapters, estimates = chapters_of(source), list(estimate_rows(source))
    in_full = families(chapters)
    sections, opening = _sections(chapters, in_full), headline_figures(marts.study, estimates)
    [(built_at, version)] = marts.warehouse.sql(
        "select built_at, vaxmart_version from marts.study_runs"
    ).fetchall()
    notes = [
        "Effectiveness (ve), coverage, weights and I² are in percent. _lower and _upper are 95% limits.",
        disclosure_note(marts.below),
        f"Built on {built_at:%Y-%m-%d at %H:%M} UTC.",
    ]
    with ThreadPoolExecutor(1) as beside:
        drawn = beside.submit(_write_figures, opening, sections, folder / FIGURES, draw)
        write_workbook(folder / WORKBOOK, title, notes, sheets(source, in_full), built_at)
    write_page(
        marts.warehouse,
        folder / PAGE,
        heading=title,
        sections=sections,
        opening=opening,
        notes=list(dict.fromkeys(note for name in in_full for note in chapters[name].notes())),
        changes=change_blocks(source, estimates, version),
        alerts=read_alerts(
            marts.frame, lambda name: marts.study.title_of(name) if name in chapters else in_words(name)
        ),
        cautions=read_cautions(source, in_full),
        drawn=drawn.result(),
        methods=list(methods_blocks(source, chapters, in_full)),
        files=input_files(source),
    )


def _sections(
    chapters: Mapping[str, Chapter[Any]], in_full: Mapping[str, Sequence[str]]
) -> list[PageSection]:
    anchors: set[str] = set()
    sections = []
    for name, variants in in_full.items():
        chapter = chapters[name]
        blocks = [
            *chapter.blocks(),
            *sensitivity_blocks(chapter, [chapters[variant] for variant in variants]),
        ]
        sections.append(
            PageSection(
                _unused(_plain_name(name), anchors),
                chapter.title,
                chapter.design(),
                chapter.summary(),
                blocks,
            )
        )
    return sections


def _write_figures(
    opening: Sequence[Figure], sections: Sequence[PageSection], folder: Path, draw: Draw
) -> dict[Figure, Drawn]:
    """The folder is written even when empty, so that it replaces the figures of an earlier build."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    used: set[str] = set()
    names = {
        figure: _unused(prefix + _plain_name(figure.name), used)
        for prefix, blocks in [("", opening), *((f"{each.anchor}-", each.blocks) for each in sections)]
        for figure in figures_in(blocks)
    }
    drawings = [Drawing(figure.chart, name, figure.title) for figure, name in names.items()]
    drawings += [
        Drawing(replace(figure.chart, for_phone=True), f"{names[figure]}.phone", figure.title)
        for figure in opening
        if isinstance(figure.chart, Forest)
    ]
    svgs = {each.name: Markup(svg) for each, svg in zip(drawings, draw(drawings), strict=True)}
    for name in names.values():
        (folder / f"{name}.svg").write_text(svgs[name], encoding="utf-8")
    return {
        figure: Drawn(number, f"{FIGURES}/{name}.svg", svgs[name], svgs.get(f"{name}.phone"))
        for number, (figure, name) in enumerate(names.items(), 1)
    }


def _plain_name(text: str) -> str:
    """Safe as a file name and in a link, whatever a user called an analysis or a site."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return re.sub(r"[^a-z0-9_]+", "-", letters)[:LONGEST_NAME].strip("-") or "analysis"


def _unused(name: str, used: set[str]) -> str:
    candidates = (name if number == 1 else f"{name}-{number}" for number in range(1, len(used) + 2))
    chosen = next(candidate for candidate in candidates if candidate not in used)
    used.add(chosen)
    return chosen
