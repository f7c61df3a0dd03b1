"""Writing a proposal as a commented study.yml."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from vaxmart.designs.starting import TO_DO
from vaxmart.errors import Refusal
from vaxmart.extracts.entities import ENTITIES, Kind
from vaxmart.extracts.identifiers import POPULATIONS
from vaxmart.extracts.names import listing
from vaxmart.extracts.values.codes import read_boolean, read_result
from vaxmart.extracts.values.dates import survey_dates
from vaxmart.extracts.values.products import ProductNames
from vaxmart.onboarding.first_analyses import first_analyses
from vaxmart.onboarding.matching import ProposedPart
from vaxmart.onboarding.proposal import Proposal, codes_of, propose
from vaxmart.study.loading import STUDY_FILE

EXTRACTS_FOLDER = "extracts"


@dataclass(frozen=True)
class Draft:
    path: Path
    proposal: Proposal
    to_do: tuple[str, ...]

    def summary(self) -> str:
        found = dict.fromkeys(f"  {part.entity.name}: {part.sample.file}" for part in self.proposal.parts)
        if layout := self.proposal.layout:
            found = {f"  {layout.layout.title}: {', '.join(layout.entities)}": None} | found
        to_do = [f"  - {task}" for task in self.to_do]
        return "\n".join([f"Wrote {self.path}", *found, *(["To do in that file:", *to_do] if to_do else [])])


def initialise(folder: Path, overwrite: bool = False) -> Draft:
    path = folder / STUDY_FILE
    if path.exists() and not overwrite:
        raise Refusal(f"{path}: already exists. Edit it, or pass --force to replace it.")
    if any(each.exists() and not each.is_dir() for each in (folder, folder / EXTRACTS_FOLDER)):
        raise Refusal(f"{folder}: should be a folder, with the files in {EXTRACTS_FOLDER}/. Name another.")
    (folder / EXTRACTS_FOLDER).mkdir(parents=True, exist_ok=True)
    proposal = propose(folder / EXTRACTS_FOLDER)
    lines = [
        *_settings(proposal),
        "",
        *_layout(proposal),
        *_files(proposal),
        *_sources(proposal),
        "",
        *_vaccines(proposal),
        "",
        *first_analyses(proposal),
    ]
    # A file's own text must not be able to end a comment.
    lines = ["".join(letter if letter.isprintable() else " " for letter in line) for line in lines]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    to_do = (line.partition(TO_DO)[2].strip() for line in lines if f"# {TO_DO}" in line)
    return Draft(path, proposal, tuple(dict.fromkeys(to_do)))


def _text(value: str) -> str:
    """A YAML scalar, in quotes unless it is a plain word."""
    is_plain = re.fullmatch(r"[^\W\d][\w.-]*", value) and value.lower() != "null"
    return value if is_plain else json.dumps(value, ensure_ascii=not value.isprintable())


def _settings(proposal: Proposal) -> Iterator[str]:
    yield "# Proposed by `vaxmart init` from the first rows of each file. Read it, then run `vaxmart check`."
    yield ""
    yield f"extracts: {EXTRACTS_FOLDER}  # the folder of extracts, relative to this file"
    yield "# site: Navarre  # the name of your site, for extracts without a site column"
    needs_age_on = any(
        set(part.columns) & {"age", "birth_date", "birth_year"} == {"age"} for part in proposal.of("persons")
    )
    note = f"{TO_DO} set `age_on` to " if needs_age_on else ""
    yield f"# age_on: 2021-12-31  # {note}the date on which the `age` column was true"
    if any(map(_has_ambiguous_dates, proposal.parts)):
        yield f"# date_order: day_first  # {TO_DO} set `date_order`: the first rows could be day or month first"
    else:
        yield "# date_order: day_first  # or month_first; needed only where the dates cannot tell"


def _has_ambiguous_dates(part: ProposedPart) -> bool:
    surveys = [survey_dates(column.values) for column in part.sample.columns if column.holds_dates]
    return any(each.either_order for each in surveys) and not any(
        e.day_first or e.month_first for e in surveys
    )


def _layout(proposal: Proposal) -> Iterator[str]:
    if found := proposal.layout:
        yield f"layout: {found.layout.name}  # {found.layout.title} tables, which need no mapping"
        if found.absent_tables:
            yield f"# {TO_DO} export the tables {listing(found.absent_tables)} as well, which the layout needs"
        yield ""


def _files(proposal: Proposal) -> Iterator[str]:
    """Left as a comment: the first rows cannot show that no person has several."""
    for file in proposal.files_without_ids:
        yield f"# {TO_DO} {file}: no column holds ids. If each row is one person, take the `#` off the next two lines"
        yield "# files:"
        yield f"#   {_text(file)}: {{id_from_row: true}}  # add `where` to keep one row of each person"
        yield ""


def _sources(proposal: Proposal) -> Iterator[str]:
    yield "# Files and columns with other names than the contract's. Under `columns`, the contract's name comes first."
    if not proposal.parts:
        if not (proposal.has_site_exports or proposal.layout):
            yield f"# {TO_DO} put persons, vaccinations, lab_tests, admissions and deaths in {EXTRACTS_FOLDER}/"
        yield "# sources:"
        yield "#   deaths:"
        yield "#     - file: mortality.xlsx"
        yield "#       columns: {person_id: id, death_date: fecha}"
        yield "#       constants: {cause: U07.1}"
    else:
        yield "sources:"
    for entity in ENTITIES:
        if parts := proposal.of(entity):
            yield f"  {entity}:"
            if proposal.layout and entity in proposal.layout.entities:
                yield "    - {}  # the layout's own records"
            for part in parts:
                yield from (f"    {line}" for line in _part(part, proposal))
    yield from (f"# {TO_DO} not mapped: {reason}" for reason in proposal.unplaced)
    found = proposal.entities
    if found & {"persons", "admissions", "deaths", "lab_tests"}:
        for entity in ("persons", "vaccinations"):
            if entity not in found:
                yield f"# {TO_DO} no file was recognised as {entity}, which a study of persons needs"


def _part(part: ProposedPart, proposal: Proposal) -> Iterator[str]:
    sample, entity = part.sample, part.entity
    yield f"- file: {_text(sample.file)}"
    if sample.sheet:
        yield f"  sheet: {_text(sample.sheet)}"
    columns = _mapped(part, proposal)
    missing = [name for name in part.missing if name != "person_id" or not proposal.files_without_ids]
    if columns or missing:
        yield "  columns:" if columns else "  # columns:"
    for name in columns:
        listed = ", ".join(_text(column.heading) for column in part.columns[name])
        yield f"    {name}: " + (f"[{listed}]" if len(part.columns[name]) > 1 else listed)
    for name in dict.fromkeys([*missing, *part.undecided]):
        cause = (
            f"it may be {listing(part.undecided[name])}"
            if name in part.undecided
            else f"{entity.name} needs it"
        )
        yield f"    # {name}: ?  # {TO_DO} {sample.file}: could not map `{name}`: {cause}"
    if entity.name == "deaths" and "cause" not in part.columns:
        to_do = f"{TO_DO} {sample.file}: the deaths have no cause; state it if they all share one"
        yield f"  # constants: {{cause: U07.1}}  # {to_do}"
    yield from _values(part)
    unused = proposal.unused_columns(sample)
    if unused and part is next(other for other in proposal.parts if other.sample is sample):
        role = "can serve as covariates" if entity.takes_covariates else "are ignored"
        yield f"  # Not mapped, and so {role}: {', '.join(unused)}"
        for column in sample.columns:
            if entity.name in POPULATIONS and column.heading in unused and column.holds_dates:
                yield f"  # {TO_DO} {sample.file}: map `{column.heading}` if its dates are doses or events"


def _mapped(part: ProposedPart, proposal: Proposal) -> list[str]:
    """In a wide file the mapped columns decide which rows are events, so they are listed under their own names too."""
    is_wide = (
        part.entity.name not in POPULATIONS and sum(each.sample is part.sample for each in proposal.parts) > 1
    )
    return [
        name
        for name in part.columns
        if not part.keeps_its_name(name) or (is_wide and part.goes_with_the_date(name))
    ]


def _values(part: ProposedPart) -> Iterator[str]:
    readers = {Kind.RESULT: (read_result, "positive or negative"), Kind.BOOLEAN: (read_boolean, "yes or no")}
    lines = []
    for column in part.entity.columns:
        if column.kind in readers and (codes := codes_of(part, column.name)):
            read, meanings = readers[column.kind]
            if not all(map(read, codes)):
                pairs = ", ".join(f"{_text(code)}: ?" for code in codes)
                to_do = f"{TO_DO} {part.sample.file}: translate the codes of `{column.name}` to {meanings}"
                lines.append(f"  #   {column.name}: {{{pairs}}}  # {to_do}")
    yield from ["  # values:", *lines] if lines else []


def _vaccines(proposal: Proposal) -> Iterator[str]:
    codes = {code for part in proposal.of("vaccinations") for code in codes_of(part, "product")}
    products = ProductNames({}, codes)
    unknown = sorted(code for code in codes if products.find(code) is None)
    yield "# Products beyond the built-in list. Each is approved, with 14 days' induction, unless you say otherwise."
    if unknown:
        yield f"# {TO_DO} declare the unknown products, or translate them under `values`: {', '.join(unknown)}"
    yield "# vaccines:"
    yield from (f"#   {_text(code)}: {{primary_doses: 2}}" for code in unknown or ["BRAND1"])
