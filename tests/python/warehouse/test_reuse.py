"""A build that reuses the last one gives what a fresh one gives.

VAXMART_REUSE_ROUNDS=20 runs more rounds of random changes, and VAXMART_REUSE_SEED others.
"""

import gzip
import os
import random
import re
import shutil
from collections import Counter
from dataclasses import replace
from datetime import timedelta

import duckdb
import pytest
import yaml
from pandas.testing import assert_frame_equal

from vaxmart.designs.cohort.cohorts import assign_cohorts
from vaxmart.progress import listening
from vaxmart.project import PROJECT_FOLDER
from vaxmart.settings.study import Study
from vaxmart.simulation.study import simulate_study
from vaxmart.study.loading import load_study, parse_study
from vaxmart.study.opening import open_warehouse
from vaxmart.warehouse.build import build_study
from vaxmart.warehouse.inputs import Inputs
from vaxmart.warehouse.reuse import BuildRecord

ROUNDS, SEED = (int(os.environ.get(f"VAXMART_REUSE_{name}", 1)) for name in ("ROUNDS", "SEED"))
MAIN = {"protocol": "booster_cohort", "windows": {"first": "2022-10", "last": "2022-10"}}
SPLITS = "intermediate.int_grouped_splits"
SETTINGS = {
    "analyses.main.ties": ["efron", "breslow"],
    "analyses.main.min_site_events": [2, 5, 30],
    "analyses.main.windows.last": ["2022-10", "2022-11"],
    "analyses.main.covariates": [[], ["comorbidity"], ["deprivation", "previous_infection"]],
    "analyses.main.age_groups": [["50+"], ["65-79", "80+"]],
    "analyses.main.outcomes": [["hospitalisation"], ["death"], ["infection", "hospitalisation"]],
    "analyses.main.episode_days": [30, 90],
    "analyses.other": [
        None,
        {"based_on": "main", "windows": {"days": 28}},
        {"based_on": "main", "by_product": True},
    ],
    "vaccines": [{}, {"COM": {"induction_days": 30}}, {"MOD": {"approved": False}}],
    "sources": [{}, {"persons": {"values": {"sex": {"F": "M", "M": "F"}}}}],
    "disclosure.min_count": [5, 10],
    "disclosure.profiles": [False, True],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reuse")
    simulate_study(folder, 3000, 1, analyses={"main": MAIN}, sites=("North", "South"), severity=15)
    build_study(folder)
    return folder


def records(folder):
    study = load_study(folder)
    return BuildRecord.read(folder / ".vaxmart"), BuildRecord.of(study, Inputs.of(study))


def change_a_setting(folder, rng):
    settings = place = yaml.safe_load((folder / "study.yml").read_text())
    name = rng.choice(list(SETTINGS))
    *parents, key = name.split(".")
    for parent in parents:
        place = place.setdefault(parent, {})
    place[key] = rng.choice([value for value in SETTINGS[name] if value != place.get(key, {})])
    (folder / "study.yml").write_text(yaml.safe_dump(settings))
    return f"{name}: {place[key]}"


def change_a_file(folder, rng):
    path = rng.choice(sorted(folder.glob("extracts/*.gz")))
    header, *lines = gzip.decompress(path.read_bytes()).splitlines(keepends=True)
    path.write_bytes(gzip.compress(b"".join([header, *(line for line in lines if rng.random() > 0.02)])))
    return path.name


def tables(folder):
    with open_warehouse(folder) as warehouse:
        names = "select table_schema || '.' || table_name from information_schema.tables where table_schema <> 'main'"
        return {
            name: warehouse.sql(f"select columns(lambda c: c <> 'built_at') from {name} order by all").df()
            for (name,) in warehouse.sql(names).fetchall()
        }


def assert_is_as_fresh(folder, fresh, changes):
    assert build_study(fresh, full_refresh=True).reuse == ""
    reused, expected = tables(folder), tables(fresh)
    assert reused.keys() == expected.keys()
    for name, rows in expected.items():
        assert_frame_equal(reused[name], rows, rtol=1e-9, obj=f"{name} after {changes}")


def test_with_nothing_changed_only_a_lost_report_is_written(folder):
    before = {
        name: (folder / name).stat().st_mtime_ns for name in ("warehouse.duckdb", "reports/results.html")
    }
    outcome = build_study(folder)
    assert ("whole warehouse" in outcome.reuse, len(outcome.headlines) > 0) == (True, True)
    assert {name: (folder / name).stat().st_mtime_ns for name in before} == before
    (folder / "reports/quality.html").unlink()
    build_study(folder)
    assert (folder / "reports/quality.html").exists()


def test_a_file_changed_in_place_with_the_same_size_and_time_is_noticed(folder, tmp_path):
    path = folder / "extracts/deaths.csv.gz"
    content, status = path.read_bytes(), path.stat()
    path.write_bytes(content[:-1] + bytes([content[-1] ^ 1]))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    last, wanted = records(folder)
    path.write_bytes(content)
    assert not last.is_all_of(wanted, folder)
    assert "extracts have changed" in last.lend(wanted, folder, tmp_path)


def test_another_day_or_other_code_is_a_change(folder):
    last, wanted = records(folder)
    assert last.is_all_of(wanted, folder)
    assert not last.is_all_of(replace(wanted, day=wanted.day + timedelta(1)), folder)
    assert not last.is_all_of(replace(wanted, code="other"), folder)


def test_a_warehouse_that_a_client_has_edited_is_not_reused(folder, tmp_path):
    last, wanted = records(folder)
    shutil.copy(folder / "warehouse.duckdb", tmp_path)
    with duckdb.connect(tmp_path / "warehouse.duckdb") as client:
        client.execute("delete from marts.person_time")
    (workspace := tmp_path / "workspace").mkdir()
    assert not last.is_all_of(wanted, tmp_path)
    assert "not as the last build left it" in last.lend(wanted, tmp_path, workspace)
    assert list(workspace.iterdir()) == []


def test_reading_depends_on_no_part_of_a_study_that_its_checksum_lacks():
    """A new name here needs a place in `reading_settings`, unless it is a key of study.yml that the dump holds."""
    source = "".join(path.read_text() for path in PROJECT_FOLDER.glob("src/vaxmart/extracts/**/*.py"))
    used = Counter(re.findall(r"study\.(\w+)", source))
    dumped = set(Study.model_fields) - {"analyses", "title", "disclosure", "quality"}
    derived = {"definitions", "extracts_folder", "folder", "needs", "studied_pathogens", "yml"}
    # That one use is for linkage, with which the extracts are always checked.
    assert {name: used[name] for name in used.keys() - dumped - derived} == {"analyses": 1}


def test_random_changes_give_what_a_fresh_build_gives(folder, tmp_path):
    """Each round is two builds, so that what the first wrongly kept or recorded shows in the second."""
    rng = random.Random(SEED)
    for number in range(ROUNDS):
        changes = []
        for changes_a_file in (number % 2 == 1, False):
            changes += [change_a_setting(folder, rng) for _ in range(rng.randint(1, 3))]
            changes += [change_a_file(folder, rng)] if changes_a_file else []
            fresh = shutil.copytree(folder, tmp_path / str(number), dirs_exist_ok=True)
            outcome = build_study(folder)
            print(changes, outcome.reuse)
            assert outcome.reuse.startswith("nothing") == changes_a_file

        assert_is_as_fresh(folder, fresh, changes)


def test_a_smaller_analysis_leaves_the_number_of_a_larger_one_wherever_it_is_listed(tmp_path):
    longer = MAIN | {"windows": {"first": "2022-10", "last": "2022-12"}}
    study = parse_study({"analyses": {"added": MAIN, "main": longer}}, tmp_path)
    rows = assign_cohorts(study, duckdb.sql("select 'North'")).to_pylist()
    assert {row["analysis"]: row["cohort_id"] for row in rows} == {"main": 1, "added": 2}


def test_a_further_analysis_adds_its_own_splits_and_fits_to_those_that_are_kept(folder, tmp_path):
    settings = yaml.safe_load((folder / "study.yml").read_text())
    settings["analyses"]["spring"] = {"based_on": "main", "windows": {"first": "2022-04", "last": "2022-04"}}
    (folder / "study.yml").write_text(yaml.safe_dump(settings, sort_keys=False))
    fresh, before = shutil.copytree(folder, tmp_path / "fresh"), len(tables(folder)[SPLITS])
    counts = []
    with listening(counts.append):
        build_study(folder)
    spring = load_study(folder).analyses["spring"]
    strata_at_two_sites = 2 * len(spring.age_groups) * len(spring.all_outcomes())
    assert {count.total for count in counts if count.what == "Cohort fits"} == {strata_at_two_sites}
    written = re.findall(rf"{SPLITS} \S+ \[\S*OK (\d+)", (folder / "logs/dbt.log").read_text())[-1]
    assert 0 < int(written) == len(tables(folder)[SPLITS]) - before
    assert_is_as_fresh(folder, fresh, "a further analysis")
