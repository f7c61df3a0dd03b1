"""Working out which layout the files follow, or which entity each holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from vaxmart.errors import Refusal
from vaxmart.extracts import discovery
from vaxmart.extracts.entities import ENTITIES, Entity
from vaxmart.extracts.identifiers import POPULATIONS
from vaxmart.extracts.layouts import LAYOUT_NAMES, ExtractLayout, load_layout
from vaxmart.extracts.names import name_key
from vaxmart.onboarding.columns import MOST_CODES, SampledColumn
from vaxmart.onboarding.matching import Matcher, ProposedPart
from vaxmart.onboarding.samples import Sample, sample_entry
from vaxmart.onboarding.vocabulary import FILE_NAMES, entity_named

# Entities that a file of one row per person may hold too.
_IN_WIDE_FILES = ("vaccinations", "lab_tests", "admissions", "deaths")


@dataclass(frozen=True)
class FoundLayout:
    layout: ExtractLayout
    tables: dict[str, Sample]  # by the layout's names

    @property
    def entities(self) -> list[str]:
        return [entity for entity, table in self.layout.entities.items() if table in self.tables]

    @property
    def absent_tables(self) -> list[str]:
        """Those that are not an entity's own, such as OMOP's `concept`, and that the queries cannot do without."""
        needed = (name for name, table in self.layout.tables.items() if not table.may_be_absent)
        return [name for name in needed if name not in {*self.tables, *self.layout.entities.values()}]

    def dates(self, entity: str) -> list[SampledColumn]:
        """The last of the dates that the entity's table must have."""
        if entity not in self.entities:
            return []
        table = self.layout.entities[entity]
        names = [name for name, type_ in self.layout.tables[table].needed.items() if type_ == "date"]
        return list(filter(None, map(self.tables[table].column, names[-1:])))


@dataclass(frozen=True)
class Proposal:
    parts: tuple[ProposedPart, ...] = ()
    unplaced: tuple[str, ...] = ()  # files that could not be read or recognised, each with the reason
    has_site_exports: bool = False
    layout: FoundLayout | None = None

    @property
    def entities(self) -> set[str]:
        return {*(part.entity.name for part in self.parts), *(self.layout.entities if self.layout else ())}

    @property
    def files_without_ids(self) -> list[str]:
        """Those that can do with their rows' numbers, since no other file has to be joined to them."""
        files = {part.sample.file for part in self.parts if "person_id" in part.entity.column_names}
        lacking = [
            part.sample.file
            for part in self.parts
            if part.entity.name in POPULATIONS
            and "person_id" in part.missing
            and "person_id" not in part.undecided
        ]
        return lacking if len(files) == 1 else []

    def of(self, entity: str) -> list[ProposedPart]:
        return [part for part in self.parts if part.entity.name == entity]

    def unused_columns(self, sample: Sample) -> list[str]:
        used = {column for part in self.parts for columns in part.columns.values() for column in columns}
        return [column.heading for column in sample.columns if column not in used]


def codes_of(part: ProposedPart, name: str) -> list[str]:
    """A column's values, if they are few and repeated enough to be codes and not ids."""
    if name not in part.columns:
        return []
    values = part.columns[name][0].values
    return sorted(values) if len(values) <= min(MOST_CODES, values.total() / 2) else []


def propose(folder: Path) -> Proposal:
    samples, unplaced = _read_samples(folder)
    layout = _layout_of(samples)
    if layout:  # its other tables hold nothing that a study reads
        samples = [each for each in samples if each not in layout.tables.values() and _named_entity(each)]
    persons = (part for sample in samples for part in _parts_of(Matcher(sample, None)))
    ids = next((part.columns.get("person_id") for part in persons if part.entity.name in POPULATIONS), None)
    parts: list[ProposedPart] = []
    for sample in samples:
        found = _parts_of(Matcher(sample, ids[0] if ids else None))
        parts += found
        if not found:
            unplaced.append(f"{sample.name}: neither its name nor its columns show which entity it holds.")
    return Proposal(
        tuple(_without_repeats(parts)), tuple(unplaced), discovery.has_site_exports(folder), layout
    )


def _read_samples(folder: Path) -> tuple[list[Sample], list[str]]:
    """With the reason for each file that gives none."""
    samples: list[Sample] = []
    problems: list[str] = []
    for entry in discovery.delivered(folder):
        if not (entry.is_dir() and discovery.has_site_exports(entry)):
            try:
                samples += sample_entry(entry, folder)
            except Refusal as refusal:
                problems += refusal.problems
    problems += [
        f"{sample.name}: seems to have no header. Add a first line with the columns' names."
        for sample in samples
        if not sample.has_header
    ]
    return [sample for sample in samples if sample.has_header], problems


def _layout_of(samples: Sequence[Sample]) -> FoundLayout | None:
    """A layout is shown by two of its tables, each with all the columns that it must have."""
    files = {name_key(sample.table_name): sample for sample in samples if not sample.sheet}
    for layout in map(load_layout, LAYOUT_NAMES):
        tables = {name: files[name_key(name)] for name in layout.tables if name_key(name) in files}
        if sum(all(map(sample.column, layout.tables[name].needed)) for name, sample in tables.items()) > 1:
            return FoundLayout(layout, tables)
    return None


def _parts_of(matcher: Matcher) -> list[ProposedPart]:
    entity, doses = _entity_of(matcher), matcher.numbered_doses()
    if entity is None or (entity.name == "vaccinations" and doses):
        return doses
    parts = [matcher.match(entity, by_content=True)]
    if entity.name in POPULATIONS:
        for name in _IN_WIDE_FILES if entity.name == "persons" else ("vaccinations",):
            parts += (name == "vaccinations" and doses) or matcher.beside_the_persons(ENTITIES[name])
    return parts


def _named_entity(sample: Sample) -> Entity | None:
    return next(
        (each for each in ENTITIES.values() if name_key(each.name) == name_key(sample.table_name)), None
    )


def _entity_of(matcher: Matcher) -> Entity | None:
    """The entity that the name suggests if the columns bear it out, or else the one that they fit best."""
    if exact := _named_entity(matcher.sample):
        return exact
    entity = ENTITIES.get(entity_named(matcher.sample.table_name) or "")
    suggested = entity and matcher.match(entity, by_content=True)
    fits = [matcher.match(ENTITIES[name], by_content=False) for name in FILE_NAMES]
    # A table of persons may carry doses and deaths as well, but no table of events has sex and age.
    complete = [
        part
        for part in fits
        if not part.missing or (part.entity.name in POPULATIONS and part.has_all_but_ids)
    ]
    if complete and (not suggested or suggested.missing):
        rank = {"sari_patients": 2, "persons": 1}
        return max(complete, key=lambda part: (rank.get(part.entity.name, 0), len(part.columns))).entity
    return entity if suggested and set(suggested.columns) - {"person_id"} else None


def _without_repeats(parts: list[ProposedPart]) -> Iterator[ProposedPart]:
    """Events in the file of persons are left out where they have a file of their own."""
    wide = [part.sample for part in parts if part.entity.name in POPULATIONS]
    own_file = {part.entity.name for part in parts if part.sample not in wide}
    for part in parts:
        if part.entity.name in POPULATIONS or part.sample not in wide or part.entity.name not in own_file:
            yield part
