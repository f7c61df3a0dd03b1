"""What a build may take from the last one. Any doubt means that it takes nothing."""

import shutil
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import duckdb
from pydantic import TypeAdapter, ValidationError

from vaxmart.extracts.preflight import PLAN_FILE
from vaxmart.reports.headlines import Headline
from vaxmart.settings.study import Study
from vaxmart.study.opening import WAREHOUSE_FILE
from vaxmart.warehouse.analysts_objects import drop_from_copy
from vaxmart.warehouse.custom_models import custom_files
from vaxmart.warehouse.inputs import Inputs, checksum, file_checksum, reading_settings
from vaxmart.warehouse.ledger import BuildLedger
from vaxmart.warehouse.publishing import CONNECTION, LOG_FILE

RECORD_FILE = "last_build.json"


@dataclass(frozen=True)
class BuildRecord:
    """What a warehouse was made from. `warehouse` and `reports` are checksums, so that any later edit shows."""

    code: str
    extracts: str
    designs: str
    settings: str
    day: date
    has_custom_models: bool
    ledger: BuildLedger
    plan: str = ""
    headlines: list[Headline] = field(default_factory=list)
    warehouse: str = ""
    reports: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, study: Study, inputs: Inputs) -> "BuildRecord":
        return cls(
            code=inputs.code,
            extracts=checksum(inputs.extracts, str(study.folder)),
            designs=checksum(sorted(study.branches())),
            settings=inputs.settings,
            day=date.today(),
            has_custom_models=bool(custom_files(study.folder)),
            ledger=BuildLedger(reading_settings(study)),
        )

    @classmethod
    def read(cls, folder: Path) -> "BuildRecord | None":
        with suppress(OSError, ValidationError):
            return TypeAdapter(cls).validate_json((folder / RECORD_FILE).read_bytes())
        return None

    def write(self, folder: Path) -> None:
        (folder / RECORD_FILE).unlink(missing_ok=True)  # it may be a colleague's
        (folder / RECORD_FILE).write_bytes(TypeAdapter(BuildRecord).dump_json(self))

    def sealed(self, folder: Path, reports: Iterable[Path]) -> "BuildRecord":
        """Once those reports are in the study's folder."""
        checksums = {report.as_posix(): file_checksum(folder / report) for report in reports}
        return replace(self, reports=checksums)

    def _obstacle_to(self, wanted: "BuildRecord") -> str | None:
        """Why no table can be reused. After a change of extracts a new file is filled, so no removed person lingers."""
        reasons = {
            "vaxmart or a library has changed": self.code != wanted.code,
            "the extracts have changed or moved": self.extracts != wanted.extracts,
            "the last build was on another day": self.day != wanted.day,  # some rules judge dates by today's
            "the study uses other designs": self.designs != wanted.designs,
        }
        return next((reason for reason, applies in reasons.items() if applies), None)

    def is_all_of(self, wanted: "BuildRecord", folder: Path) -> bool:
        """An analyst's model can read anything."""
        return (
            self._obstacle_to(wanted) is None
            and self.settings == wanted.settings
            and not (self.has_custom_models or wanted.has_custom_models)
            and self._is_untouched(folder / WAREHOUSE_FILE, folder)
        )

    def has_its_reports(self, folder: Path) -> bool:
        return all(file_checksum(folder / report) == own for report, own in self.reports.items())

    def lend(self, wanted: "BuildRecord", folder: Path, workspace: Path) -> str | None:
        """Start the workspace's warehouse as a copy of the last, or else say why not."""
        if obstacle := self._obstacle_to(wanted):
            return obstacle
        copy = workspace / WAREHOUSE_FILE
        with suppress(OSError, duckdb.Error):
            shutil.copyfile(folder / WAREHOUSE_FILE, copy)
            if self._is_untouched(copy, folder):
                with duckdb.connect(copy, config=CONNECTION) as session:
                    drop_from_copy(session)
                replace(wanted.ledger, keys=self.ledger.keys).write(workspace)
                return None
        for name in (WAREHOUSE_FILE, LOG_FILE):
            (workspace / name).unlink(missing_ok=True)
        return "the warehouse is not as the last build left it"

    def lend_plan(self, wanted: "BuildRecord", study: Study, scratch: Path) -> bool:
        """After `lend`: whether no model will read an extract, so that the last build's check of them stands."""
        reads_again = study.linkage is not None or any(study.quality.expectations.values())
        if reads_again or not self.ledger.keys or self.ledger.reading != wanted.ledger.reading:
            return False
        scratch.mkdir()
        (scratch / PLAN_FILE).write_text(self.plan, encoding="utf-8")
        return True

    def _is_untouched(self, warehouse: Path, folder: Path) -> bool:
        return file_checksum(warehouse) == self.warehouse and not (folder / LOG_FILE).exists()
