"""One pass over every extract that a study needs, which ends in a plan or in the list of all that is wrong."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import cache
from pathlib import Path

import duckdb

from vaxmart.errors import BuildFailure, Refusal
from vaxmart.extracts import discovery, planning, uneven_parts
from vaxmart.extracts.entities import ENTITIES, Entity, Kind
from vaxmart.extracts.files import Files
from vaxmart.extracts.formats.table import FileTable
from vaxmart.extracts.identifiers import POPULATIONS, IdCheck
from vaxmart.extracts.linked_parts import linkage_problems, numbering_problems
from vaxmart.extracts.mapping import Part, expected_keys, map_part, source_problems, with_covariates
from vaxmart.extracts.notes import notes_of
from vaxmart.extracts.plan import EntityPlan, ExtractFile, Note, Plan
from vaxmart.extracts.profiles import OpenPart, check_text, is_profiled, open_part, profile_column
from vaxmart.extracts.queries.cautions import layout_notes
from vaxmart.extracts.queries.running import Queries
from vaxmart.extracts.queries.texts import layout_lacks, query_of
from vaxmart.extracts.result_columns import sources_by_pathogen
from vaxmart.extracts.storage import plain_records
from vaxmart.extracts.summaries import summarise
from vaxmart.extracts.thresholds import column_problems, entity_problems
from vaxmart.extracts.translation import Translation, Translator
from vaxmart.settings.sources import SourcePart
from vaxmart.settings.study import Study

MOST_PROBLEMS = 60
# Sites' export folders can stand in for these extracts.
EXPORTED = ("site_estimates", "weekly_counts")


class Inspection:
    """Each step goes on with whatever the step before could read, so that one run finds every problem."""

    def __init__(self, study: Study, scratch: Path, session: duckdb.DuckDBPyConnection) -> None:
        self._study, self._scratch, self._session = study, scratch, session
        self._files = Files(study, scratch, session)
        self._queries = Queries(study, self._files, scratch, session)
        self._problems: list[str] = []
        self._cautions: list[Note] = []
        self._incomplete: set[str] = set()  # entities with a part that could not be opened

    def run(self) -> Plan:
        self._problems += source_problems(self._study)
        parts = list(self._find_parts())
        self._problems += linkage_problems(parts, self._study)
        self._problems += numbering_problems(parts, self._files)
        self._problems += uneven_parts.problems(parts)
        opened = list(self._open(parts))
        self._problems += self._files.problems()
        with ThreadPoolExecutor(1) as beside:  # one is mostly Python's work, and the other DuckDB's
            id_problems = beside.submit(copy(self)._id_problems, opened)
            translations = list(self._translate(opened))
            self._check_columns(translations)
        self._problems += id_problems.result()
        if problems := list(dict.fromkeys(self._problems)):
            more = len(problems) - MOST_PROBLEMS
            raise Refusal(*problems[:MOST_PROBLEMS], *([f"... and {more:,} more."] if more > 0 else []))
        plan = self._plan(opened, translations)
        if empty := list(_empty_populations(plan)):
            raise Refusal(*empty)
        return plan

    @contextmanager
    def _noting_problems(self, name: str, *entities: str) -> Iterator[None]:
        """DuckDB's messages can quote a record, so none of their text is passed on."""
        try:
            yield
        except Refusal as refusal:
            self._problems += refusal.problems
        except duckdb.InterruptException:
            raise KeyboardInterrupt from None
        except duckdb.OutOfMemoryException:
            raise BuildFailure(f"{name}: ran out of memory while reading it; raise --memory-limit") from None
        except duckdb.Error as error:
            if isinstance(error, duckdb.IOException) and "write" in str(error).lower():
                raise BuildFailure(
                    f"{name}: its working copy could not be written; is the disk full?"
                ) from None
            self._problems.append(
                f"{name}: is damaged and cannot be read to its end. Copy or export it again."
            )
        else:
            return
        self._incomplete.update(entities)

    def _find_parts(self) -> Iterator[Part]:
        study, needs = self._study, self._study.needs()
        if not study.extracts_folder.is_dir():
            if needs.required:
                self._problems.append(
                    f"study.yml: extracts: there is no folder {study.extracts_folder}. Create it with the "
                    f"extracts that the study needs ({', '.join(sorted(needs.required))}), or correct the key."
                )
            return
        for name in filter((needs.required | needs.optional).__contains__, ENTITIES):
            entity = with_covariates(ENTITIES[name], study)
            for number, source in enumerate(study.sources.get(name) or (SourcePart(),), 1):
                for table in self._find_tables(entity, source, number):
                    with self._noting_problems(table.name, name):
                        for each in sources_by_pathogen(entity, source, table, study):
                            part = map_part(entity, each, table, study)
                            self._problems += part.problems
                            if part.problems and "person_id" not in part.positions:
                                self._incomplete.add(name)
                            yield part

    def _find_tables(self, entity: Entity, source: SourcePart, number: int) -> Iterator[FileTable]:
        study, name, expected = self._study, entity.name, expected_keys(entity, source)
        is_required = name in study.needs().required or name in study.sources
        paths: list[Path] = []
        with self._noting_problems(name, name):
            query = query_of(study, name, source, number)
            if query is None:
                paths = self._find_files(name, source, is_required)
            elif is_required or not (query.is_built_in and layout_lacks(study, name)):
                with self._noting_problems(query.name, name):
                    yield self._queries.run(query, expected).table
                    if study.layout and query.is_built_in:
                        self._cautions += layout_notes(study.layout, name, self._queries)
        for path in paths:
            with self._noting_problems(path.name, name):
                yield self._files.describe(path, source, expected)

    def _find_files(self, entity: str, source: SourcePart, is_required: bool) -> list[Path]:
        folder = self._study.extracts_folder
        if source.file:
            return discovery.find_named(folder, source.file, f"sources.{entity}")
        files = discovery.find_entity(folder, entity)
        if files or not is_required or (entity in EXPORTED and discovery.has_site_exports(folder)):
            return files
        raise discovery.absent(folder, entity)

    def _open(self, parts: list[Part]) -> Iterator[OpenPart]:
        """Each file is read once, however many parts it feeds."""
        readers: dict[FileTable, list[Part]] = defaultdict(list)
        for part in parts:
            if part.positions:
                readers[part.table].append(part)
        opened: dict[Part, OpenPart] = {}
        for number, (table, fed) in enumerate(readers.items()):
            positions = {position for part in fed for each in part.positions.values() for position in each}
            with self._noting_problems(table.name, *(part.entity.name for part in fed)):
                result = self._queries.result_of(table)
                records = result.records if result else self._files.read(table, positions)
                target = self._scratch / f"plain-{number}.parquet"
                records = plain_records(records, fed, self._study.reading.time_zone, target, self._session)
                opened |= {part: open_part(part, records, self._session) for part in fed}
        return (opened[part] for part in parts if part in opened)

    def _translate(self, opened: list[OpenPart]) -> Iterator[Translation]:
        profiles = []
        for each in opened:
            for column in each.part.entity.columns:
                with self._noting_problems(each.name):
                    if is_profiled(each.part, column):
                        profiles.append(profile_column(each, column, self._study.reading, self._session))
                    elif column.name in each.stored and column.kind is not Kind.ID:
                        check_text(each, column, self._session)
        translator = Translator(profiles, self._study)
        for profile in profiles:
            with self._noting_problems(profile.opened.name):
                yield translator.translate(profile)

    def _check_columns(self, translations: list[Translation]) -> None:
        by_source, by_entity = defaultdict(list), defaultdict(list)
        for translation in translations:
            part, column = translation.profile.opened.part, translation.profile.column.name
            by_source[part.entity.name, id(part.source), column].append(translation)
            by_entity[part.entity.name, column].append(translation)
        for parts in by_source.values():
            with self._noting_problems(parts[0].profile.opened.name):
                self._problems += column_problems(parts, self._study.reading, self._session)
        for parts in by_entity.values():
            self._problems += entity_problems(parts)

    def _id_problems(self, opened: list[OpenPart]) -> list[str]:
        """For a copy of the inspection, in a thread of its own."""
        self._problems = []
        with self._session.cursor() as session:
            session.execute("set enable_progress_bar = false")
            check = IdCheck(self._study.reading, session)
            for each in opened:
                with self._noting_problems(each.name, each.part.entity.name):
                    check.sample(each)
            with self._noting_problems("persons"):
                self._problems += check.problems(self._incomplete)
        return self._problems

    def _plan(self, opened: list[OpenPart], translations: list[Translation]) -> Plan:
        study, checksum = self._study, cache(planning.checksum)
        by_part: dict[OpenPart, dict[str, Translation]] = defaultdict(dict)
        for translation in translations:
            by_part[translation.profile.opened][translation.profile.column.name] = translation
        parts_fed = Counter((each.part.table.path, each.part.table.sheet) for each in opened)
        entities = {name: self._empty_plan(name) for name in ENTITIES}
        files: list[ExtractFile] = []
        summaries = []
        for number, each in enumerate(opened):
            table, entity = each.part.table, entities[each.part.entity.name]
            is_wide, lookups = parts_fed[table.path, table.sheet] > 1, self._scratch / f"lookups-{number}"
            plan = planning.plan_part(each, by_part[each], is_wide, study.reading, lookups)
            plan = planning.with_bare_persons(plan, each, lookups, self._session)
            blank_rows = planning.count_blank_rows(plan, self._session)
            plan = plan if blank_rows else replace(plan, blank_without=(), bare_persons=None)
            entities[entity.entity] = replace(entity, parts=(*entity.parts, plan))
            result = self._queries.result_of(table)
            sha256 = result.sha256 if result else checksum(table.path)
            file = planning.describe_file(each, len(entity.parts) + 1, by_part[each], blank_rows, sha256)
            files += planning.describe_query(file, result, checksum) if result else [file]
            summaries.append(summarise(each, file.part, by_part[each]))
        notes = [note for translation in translations for note in notes_of(translation)]
        return Plan(
            entities, tuple(files), (*notes, *uneven_parts.notes(opened), *self._cautions), tuple(summaries)
        )

    def _empty_plan(self, entity: str) -> EntityPlan:
        study = self._study
        covariates = {covariate.name for covariate in study.needs().covariates if covariate.entity == entity}
        return EntityPlan(
            entity,
            covariates=tuple(sorted(covariates)),
            site=study.site if "person_id" in ENTITIES[entity].column_names else None,
            age_year=study.age_on.year if study.age_on else None,
        )


def _empty_populations(plan: Plan) -> Iterator[str]:
    """A site may have no deaths to report, but an export of nobody has failed."""
    for entity in POPULATIONS:
        files = [file for file in plan.files if file.entity == entity]
        if files and all(file.rows_read == file.blank_rows + file.rows_not_chosen for file in files):
            cause = "gives no records" if files[0].format == planning.QUERY else "has a header but no records"
            fix = "Check its joins and conditions" if files[0].format == planning.QUERY else "Export it again"
            yield f"{files[0].source_file}: {cause}, so `{entity}` is empty. {fix}."
