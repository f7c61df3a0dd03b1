"""Building a study so that the last good warehouse and reports are replaced only by good ones."""

import shlex
import shutil
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from filelock import FileLock, Timeout

from vaxmart.errors import Refusal
from vaxmart.extracts.preflight import PLAN_FILE, check_extracts
from vaxmart.pages.drawing.process import DrawingProcess
from vaxmart.permissions import Readers, umask
from vaxmart.progress import Count, listening
from vaxmart.reports.headlines import Headline
from vaxmart.reports.writing import load_libraries, write_reports
from vaxmart.study.loading import load_study
from vaxmart.study.opening import WAREHOUSE_FILE, open_warehouse
from vaxmart.warehouse import custom_models
from vaxmart.warehouse.dbt_process import NODES
from vaxmart.warehouse.dbt_run import INPUTS_FILE, PREPARED_FOLDER, Engine, Resources, run_dbt
from vaxmart.warehouse.inputs import Inputs, file_checksum, stamps_of
from vaxmart.warehouse.ledger import BuildLedger
from vaxmart.warehouse.privacy import readers_of
from vaxmart.warehouse.publishing import REPORTS_FOLDER, publish_reports, publish_warehouse, refuse_if_in_use
from vaxmart.warehouse.reuse import RECORD_FILE, BuildRecord

WORKSPACE_FOLDER = ".vaxmart"
HELD_UP_FOLDER = Path(WORKSPACE_FOLDER, "finished")
LARGE_MODELS_END = 0.75  # as a share of the models and tests

Progress = Callable[[str], None]
"""Called with the name of the stage that is under way."""


@dataclass(frozen=True)
class BuildResult:
    """`kept` names the tables and views that analysts had made in the last warehouse. `reuse` is a sentence."""

    headlines: Sequence[Headline] = ()
    kept: Sequence[str] = ()
    reuse: str = ""


def build_study(
    folder: Path,
    resources: Resources | None = None,
    progress: Progress = lambda stage: None,
    engine: Engine = run_dbt,
    full_refresh: bool = False,
) -> BuildResult:
    """Write `folder/warehouse.duckdb` and `folder/reports/`, doing only the work that changes call for."""
    progress("checking")
    study = load_study(folder)
    with (
        workspace_of(study.folder, progress) as workspace,
        ThreadPoolExecutor(1) as beside,
        DrawingProcess() as drawing,
    ):
        inputs = Inputs.of(study)
        study = load_study(folder)  # again, so that the settings are no older than their checksum
        readers, resources = readers_of(study), resources or Resources()
        record = BuildRecord.of(study, inputs)
        last = None if full_refresh or engine is not run_dbt else BuildRecord.read(workspace.parent)
        if last and last.is_all_of(record, study.folder):
            return _keep_last(last, study.folder, workspace, readers)
        readers.restrict(workspace)
        custom_models.install(study.folder, workspace)
        (workspace / INPUTS_FILE).write_text(str(inputs), encoding="utf-8")
        try:
            refuse_if_in_use(study.folder / WAREHOUSE_FILE)
        except Refusal:
            progress("in_use")
        with umask(readers.umask_in(study.folder)):
            record.ledger.write(workspace)
            obstacle = last.lend(record, study.folder, workspace) if last else None
            scratch = workspace / PREPARED_FOLDER

            def prepare() -> None:
                if not last or obstacle or not last.lend_plan(record, study, scratch):
                    check_extracts(study, scratch, resources.threads, resources.memory_limit)
                progress("building")

            with listening(partial(_get_ready_to_report, beside, drawing)):
                engine(study, workspace, resources, prepare)
        progress("reports")
        checksum = beside.submit(file_checksum, workspace / WAREHOUSE_FILE)
        with open_warehouse(workspace) as warehouse:
            headlines = write_reports(warehouse, workspace / REPORTS_FOLDER, drawing.draw)
        is_reusable = engine is run_dbt and stamps_of(study) == inputs.stamps
        record = replace(
            record,
            ledger=BuildLedger.read(workspace),
            plan=(scratch / PLAN_FILE).read_text(encoding="utf-8"),
            headlines=headlines,
            warehouse=checksum.result(),
        )
        (record if is_reusable else replace(record, extracts="")).write(workspace)
        return replace(
            _publish(workspace, study.folder, readers), reuse=_reuse_in_words(record.ledger, obstacle)
        )


def _get_ready_to_report(beside: ThreadPoolExecutor, drawing: DrawingProcess, count: Count) -> None:
    """The last of the models and tests are small, and leave a core free."""
    if count.what == NODES and count.total and count.done > LARGE_MODELS_END * count.total:
        beside.submit(load_libraries)
        drawing.start()


def _keep_last(last: BuildRecord, folder: Path, workspace: Path, readers: Readers) -> BuildResult:
    readers.restrict(folder / WAREHOUSE_FILE)
    shutil.rmtree(folder / HELD_UP_FOLDER, ignore_errors=True)
    if not last.has_its_reports(folder):
        _write_reports_again(folder, workspace)
    return BuildResult(last.headlines, reuse="the whole warehouse, since nothing has changed")


def _reuse_in_words(ledger: BuildLedger, obstacle: str | None) -> str:
    if ledger.reused:
        return f"{ledger.reused} of {ledger.reused + ledger.built} models, whose input has not changed"
    return f"nothing, since {obstacle}" if obstacle else ""


def finish_build(folder: Path, progress: Progress = lambda stage: None) -> BuildResult:
    """Put in place the finished build that could not replace the warehouse."""
    study = load_study(folder)
    with workspace_of(study.folder, progress):
        if not (study.folder / HELD_UP_FOLDER / WAREHOUSE_FILE).exists():
            raise Refusal(f"{folder}: no finished build is waiting; run `vaxmart build` without --finish")
        return _publish(study.folder / HELD_UP_FOLDER, study.folder, readers_of(study))


def rewrite_reports(folder: Path) -> None:
    """Write `folder/reports/` again from the warehouse."""
    open_warehouse(folder).close()  # a folder with no warehouse gets no workspace
    with workspace_of(folder) as workspace:
        _write_reports_again(folder, workspace)


def _write_reports_again(folder: Path, workspace: Path) -> None:
    with open_warehouse(folder) as warehouse:
        write_reports(warehouse, workspace / REPORTS_FOLDER)
    publish_reports(workspace, folder)


@contextmanager
def workspace_of(folder: Path, progress: Progress = lambda stage: None) -> Iterator[Path]:
    """An empty folder on the study's file system, held by one build at a time."""
    workspace = folder / WORKSPACE_FOLDER / "build"
    workspace.parent.mkdir(exist_ok=True)
    lock = FileLock(workspace.parent / "lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        progress("waiting")
        lock.acquire()
    try:
        shutil.rmtree(workspace, ignore_errors=True)  # what a killed build left
        (workspace / REPORTS_FOLDER).mkdir(parents=True)
        yield workspace
    finally:
        shutil.rmtree(workspace, ignore_errors=True)
        lock.release()


def _publish(built: Path, folder: Path, readers: Readers) -> BuildResult:
    """A build that is refused its place is kept, without the working copies."""
    held_up, written_at = folder / HELD_UP_FOLDER, (built / WAREHOUSE_FILE).stat().st_mtime_ns
    try:
        kept = publish_warehouse(built, folder, readers)
    except Refusal as refusal:
        if built != held_up:
            shutil.rmtree(held_up, ignore_errors=True)
            held_up.mkdir()
            readers.restrict(held_up)
            for name in filter(
                lambda name: (built / name).exists(), (RECORD_FILE, REPORTS_FOLDER, WAREHOUSE_FILE)
            ):
                (built / name).replace(held_up / name)
        raise Refusal(
            f"{refusal} Then run `vaxmart build {shlex.quote(str(folder))} --finish`: "
            f"the new warehouse and reports are ready in {held_up}."
        ) from None
    reports = [path.relative_to(built) for path in (built / REPORTS_FOLDER).rglob("*") if path.is_file()]
    publish_reports(built, folder)
    if record := BuildRecord.read(built):
        if (folder / WAREHOUSE_FILE).stat().st_mtime_ns != written_at:  # analysts' objects were added
            record = replace(record, warehouse=file_checksum(folder / WAREHOUSE_FILE))
        record.sealed(folder, reports).write(folder / WORKSPACE_FOLDER)
        readers.restrict(folder / WORKSPACE_FOLDER / RECORD_FILE)  # its plan has counts that no report shows
    shutil.rmtree(held_up, ignore_errors=True)
    return BuildResult(record.headlines if record else (), kept)
