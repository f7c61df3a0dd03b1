"""Runs the project's own models in memory, without dbt, and only those that a query reads. It takes seconds."""

import re
import runpy
from functools import cache
from types import SimpleNamespace

import duckdb
import jinja2
import yaml

from vaxmart.project import PROJECT_FOLDER
from vaxmart.study.loading import load_study

_NEED_DBT = ("naming.sql", "build_state.sql", "materializations.sql")


@cache
def model_paths():
    patterns = ("models/*/**/*.sql", "python_models/*/**/*.py", "seeds/*.csv")
    return {path.stem: path for pattern in patterns for path in PROJECT_FOLDER.glob(pattern)}


@cache
def properties():
    """What the project's YAML files say of each model."""
    files = (
        path
        for pattern in ("models/**/*.yml", "python_models/**/*.yml")
        for path in PROJECT_FOLDER.glob(pattern)
    )
    listed = (yaml.load(path.read_bytes(), yaml.CSafeLoader).get("models", []) for path in files)
    return {model["name"]: model for models in listed for model in models}


def grains(*branches):
    """The models of these branches that have a test of their grain, each with its columns."""
    return {
        name: test[kind]["arguments"]["columns"]
        for name, model in properties().items()
        if model_paths()[name].parent.name in branches
        for test in model.get("data_tests", [])
        for kind in ("unique_grain", "working_grain")
        if kind in test
    }


def table_name(model):
    top, layer, *_ = model_paths()[model].relative_to(PROJECT_FOLDER).parts
    return f"{'seeds' if top == 'seeds' else layer}.{model}"


@cache
def _jinja():
    variables = yaml.safe_load((PROJECT_FOLDER / "dbt_project.yml").read_text())["vars"]
    environment = jinja2.Environment(extensions=["jinja2.ext.do"])
    environment.globals.update(
        ref=table_name, config=lambda **_: "", var=variables.get, target=SimpleNamespace(type="duckdb")
    )
    files = [path for path in sorted(PROJECT_FOLDER.glob("macros/**/*.sql")) if path.name not in _NEED_DBT]
    macros = environment.from_string("".join(path.read_text() for path in files)).module
    environment.globals.update(
        {name: each for name, each in vars(macros).items() if not name.startswith("_")}
    )
    return environment


def render(path):
    """A model, dbt test or analysis as plain SQL."""
    return _rendered(path.read_text())


@cache
def _rendered(text):
    return _jinja().from_string(text).render()


def dbt_test(name):
    (path,) = PROJECT_FOLDER.glob(f"tests/dbt/**/{name}.sql")
    return render(path)


class _Config:
    """A Python model's `dbt.config` in a build that keeps nothing."""

    def __call__(self, **_):
        pass

    def get(self, key):
        return {"meta": {}}[key]


class Models:
    """A study's warehouse, in which each model appears when it is first read."""

    config = _Config()

    def __init__(self, folder):
        self.folder, self.study = folder, load_study(folder)
        self.session = duckdb.connect()
        self._built = set()

    def rows(self, sql, *parameters):
        return self.session.execute(self._with_its_models(sql), parameters).fetchall()

    def frame(self, sql, *parameters):
        return self.session.execute(self._with_its_models(sql), parameters).df()

    def rows_after(self, damage, sql):
        """What a query finds once some tables have been damaged. The damage is then undone."""
        self._with_its_models(f"{damage} {sql}")
        self.session.begin()
        try:
            self.session.execute(damage)
            return self.session.execute(sql).fetchall()
        finally:
            self.session.rollback()

    def ref(self, model):
        if model not in self._built:
            self._build(model_paths()[model], table_name(model))
            self._built.add(model)
        return self.session.sql(f"select * from {table_name(model)}")

    def _with_its_models(self, sql):
        for table, model in re.findall(r"\b(\w+\.(\w+))", sql):
            if model in model_paths() and table == table_name(model) and model not in self._built:
                self.ref(model)
        return sql

    def _build(self, path, table):
        self.session.execute(f"create schema if not exists {table.partition('.')[0]}")
        if path.suffix == ".sql":
            kind = "view" if "materialized='view'" in path.read_text() else "table"
            self.session.execute(f"create {kind} {table} as {self._with_its_models(render(path))}")
        elif path.suffix == ".csv":
            types = "['boolean', 'integer', 'date', 'varchar']"
            source = f"read_csv(?, sample_size = -1, auto_type_candidates = {types})"
            self.session.execute(f"create table {table} as from {source}", [str(path)])
        else:
            model = runpy.run_path(str(path))["model"]
            model.__globals__["current_study"] = lambda: self.study
            self.session.register("result", model(self, self.session))
            self.session.execute(f"create table {table} as from result")
