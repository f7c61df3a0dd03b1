"""The tutorial, followed as written, and the examples for a site."""

import re
import shlex
import shutil

import duckdb
import pytest
from manual_pages import PAGES, blocks, run_in_shell, steps
from model_runner import Models
from protocol_map import lacking
from typer.main import get_command

from vaxmart.cli import app
from vaxmart.project import PROJECT_FOLDER
from vaxmart.simulation.study import simulate_study
from vaxmart.study.loading import load_study
from vaxmart.study.opening import open_warehouse


def test_the_tutorial_works(tmp_path):
    study = tmp_path / "my-study"
    for language, text in steps("tutorial.md") + steps("methods/cohorts.md"):
        if language == "sh":
            run_in_shell(text, tmp_path)
        elif language == "yaml":
            (study / "study.yml").write_text(text)
        else:
            with open_warehouse(study) as warehouse:
                assert warehouse.sql(text).fetchall()
    assert (tmp_path / "my-export/manifest.json").exists()
    with duckdb.connect(tmp_path / "marts.duckdb", read_only=True) as marts:
        assert marts.sql("from marts.site_effectiveness").fetchall()


def test_every_command_in_the_manual_has_those_options():
    shell = "".join(text for page in PAGES for text in blocks(page, "sh"))
    lines = re.findall(r"^(?:\S*/)?vaxmart (.*)", shell.replace("\\\n", " "), re.MULTILINE)
    assert len(lines) > 10
    for line in lines:
        name, *arguments = shlex.split(line.partition(" > ")[0], comments=True)
        get_command(app).commands[name].make_context(name, arguments)


@pytest.mark.parametrize(
    ("example", "sites"), [("site", ("Northland",)), ("pilot", ("Denmark", "Navarre", "Norway", "Portugal"))]
)
def test_the_example_gives_estimates_for_each_analysis_and_site(example, sites, tmp_path, build_study):
    simulate_study(tmp_path, 12_000, 1, sites=sites, severity=15, bad_records=0)
    shutil.copy(PROJECT_FOLDER / "examples" / example / "study.yml", tmp_path)
    built = build_study(tmp_path) if example == "pilot" else Models(tmp_path)
    assert example != "pilot" or lacking("Pilot", built.folder) == []
    estimated = built.rows("select distinct analysis, site from marts.site_effectiveness where reportable")
    assert set(estimated) == {
        (analysis, site) for analysis in load_study(tmp_path).analyses for site in sites
    }
