"""Fixtures that run the real build, or only some of its models, on tiny extracts."""

import shutil
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pandas as pd
import pytest
import yaml
from model_runner import Models, dbt_test, render

from vaxmart.disclosure.metadata import mart_metadata
from vaxmart.study.opening import WAREHOUSE_FILE, open_warehouse
from vaxmart.warehouse import build

# Here matplotlib is loaded already, so only the builds of the command line start a process to draw.
build.LARGE_MODELS_END = 1


@dataclass(frozen=True)
class Built:
    """A study folder that has been built."""

    folder: Path

    def rows(self, sql, *parameters):
        with open_warehouse(self.folder) as warehouse:
            return warehouse.execute(sql, parameters).fetchall()

    def frame(self, sql, *parameters):
        with open_warehouse(self.folder) as warehouse:
            return warehouse.execute(sql, parameters).df()


@pytest.fixture(scope="session")
def write_study(tmp_path_factory):
    """write_study(settings as YAML or a dict, entity=CSV text, a frame or a list of dicts) gives the folder."""

    def write(settings, **extracts):
        folder = tmp_path_factory.mktemp("study")
        (folder / "extracts").mkdir()
        text = settings if isinstance(settings, str) else yaml.safe_dump(settings, sort_keys=False)
        (folder / "study.yml").write_text(text, encoding="utf-8")
        for entity, records in extracts.items():
            content = records if isinstance(records, str) else pd.DataFrame(records).to_csv(index=False)
            (folder / "extracts" / f"{entity}.csv").write_text(content, encoding="utf-8")
        return folder

    return write


@pytest.fixture(scope="session")
def build_study(write_study):
    """As write_study, or given a ready folder; then builds it. Each build takes seconds: share them."""

    def run(settings, **extracts):
        folder = settings if isinstance(settings, Path) else write_study(settings, **extracts)
        build.build_study(folder)
        return Built(folder)

    return run


@pytest.fixture(scope="session")
def run_models(write_study):
    """As build_study, but with no dbt, reports or warehouse file. It suits the tests of a rule, and takes seconds."""
    return lambda settings, **extracts: Models(write_study(settings, **extracts))


@pytest.fixture(scope="session")
def saved():
    """saved(models) runs every mart with no dbt, and gives the folder with the warehouse that a build would leave."""

    def save(models):
        for model in (*mart_metadata(), "record_accounting", "quality_weekly_records"):
            models.ref(model)
        models.session.execute(
            f"create table finished_build as select 1; attach '{models.study.folder / WAREHOUSE_FILE}' as file; "
            "copy from database memory to file; detach file"
        )
        return models.study.folder

    return save


@pytest.fixture(scope="session")
def render_sql():
    """render_sql(path) gives a dbt test or analysis as plain SQL that runs on a built warehouse."""
    return render


@pytest.fixture
def failing_rows(tmp_path):
    """failing_rows(built, dbt test, SQL) damages a copy of the warehouse and counts the rows that the test finds."""

    def count(built, test, damage="select 1"):
        if isinstance(built, Models):
            return len(built.rows_after(damage, dbt_test(test)))
        copy = shutil.copyfile(built.folder / WAREHOUSE_FILE, tmp_path / WAREHOUSE_FILE)
        with duckdb.connect(copy) as warehouse:
            warehouse.execute(damage)
            return len(warehouse.execute(dbt_test(test)).fetchall())

    return count


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks what `make test-fast` runs."""
    of_estimators = {
        path for path in {item.path for item in items} if b"vaxmart.estimators" in path.read_bytes()
    }
    for item in items:
        if {"build_study", "demo"} & set(item.fixturenames) or item.get_closest_marker("spark"):
            continue
        if item.path.parent.name in ("exchange", "manual", "reports"):  # these run whole studies
            continue
        if "run_models" in item.fixturenames or item.path in of_estimators:
            item.add_marker("fast")
