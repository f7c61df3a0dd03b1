"""The linkage example, built from simulated files that share no id, beside the same study with the true ids."""

import numpy as np
import pandas as pd
import pytest
import yaml

from vaxmart.project import PROJECT_FOLDER
from vaxmart.simulation.identities import ClericalErrors, IdentityDesign, simulate_population, write_down
from vaxmart.simulation.registry import simulate_registry
from vaxmart.simulation.registry_population import RegistryDesign

PERSONS = 5_000
EXAMPLE = (PROJECT_FOLDER / "examples/linkage/study.yml").read_text(encoding="utf-8")
CURVE = """
    select day, log_hr, se from marts.waning_curves
    where subgroup = 'all' and curve = 'all' and day in (14, 28, 42, 120) order by day
"""
# Only a person who knows them could say that these are one person.
RENAMED = [
    {
        "record_id": "by-hand",
        "first_name": "Evangeline",
        "last_name": "Quartermaine",
        "birth_date": "1950-05-06",
        "sex": "F",
    },
    {
        "record_id": "by-hand",
        "first_name": "Philippa",
        "last_name": "Throckmorton",
        "birth_date": "1950-05-06",
        "sex": "F",
    },
]


@pytest.fixture(scope="module")
def files():
    """doses.csv and tests.csv, each with the true `person_id`. One record is one dose or test."""
    random = np.random.default_rng(1)
    [registry] = simulate_registry(PERSONS, seed=1, design=RegistryDesign(bad_records=0))
    known = registry.extracts["persons"].to_pandas()
    people = simulate_population(PERSONS, random, IdentityDesign()).drop(columns=["person", "household"])
    people = people.assign(
        person_id=known.person_id, birth_date=known.birth_date.astype(str), sex=known.sex.astype(str)
    )
    written = {}
    for name, source, entity in (("doses", "registry", "vaccinations"), ("tests", "lab", "lab_tests")):
        events = registry.extracts[entity].to_pandas().merge(people, on="person_id")
        written[name] = write_down(events, source, random, ClericalErrors()).drop(columns="source")
    return written | {"persons": people[people.person_id.isin(pd.concat(written.values()).person_id)]}


@pytest.fixture(scope="module")
def linked(files, write_study, build_study):
    dose = RENAMED[0] | {"vaccination_date": "2021-03-01", "product": "COM"}
    test = RENAMED[1] | {"test_date": "2022-03-01", "result": "negative"}
    folder = write_study(
        EXAMPLE,
        doses=pd.concat(
            [files["doses"].drop(columns="person_id"), pd.DataFrame([dose, dose | {"record_id": None}])]
        ),
        tests=pd.concat([files["tests"].drop(columns="person_id"), pd.DataFrame([test])]),
    )
    (folder / "linkage").mkdir()
    (folder / "linkage/review.csv").write_text(
        "decision,source,record_id,other_source,other_record_id\nsame,registry,by-hand,lab,by-hand\nsame,lab,gone,lab,by-hand\n"
    )
    return build_study(folder)


def test_unlinked_records_give_the_curve_of_the_true_ids(linked, files, run_models):
    identified = run_models(
        {"analyses": yaml.safe_load(EXAMPLE)["analyses"]},
        persons=files["persons"][["person_id", "sex", "birth_date"]],
        vaccinations=files["doses"],
        lab_tests=files["tests"],
    )
    found, expected = linked.frame(CURVE), identified.frame(CURVE)
    assert len(expected) == 4
    assert (expected.log_hr < -2 * expected.se).any()
    assert ((found.log_hr - expected.log_hr).abs() < expected.se / 2).all()


def test_no_linked_person_is_excluded_for_conflicting_records(linked):
    [(persons, conflicting)] = linked.rows(
        "select count(*), count(*) filter (exclusion = 'conflicting_records') from staging.stg_persons"
    )
    assert [(persons,)] == linked.rows("select count(distinct person_id) from intermediate.person_links")
    assert conflicting == 0


def test_the_build_honours_a_decision_and_keeps_it_in_the_file(linked):
    links = linked.rows("select person_id, basis from intermediate.person_links where record_id = 'by-hand'")
    assert links == [("lab:by-hand", "decision")] * 2
    review = pd.read_csv(linked.folder / "linkage/review.csv")
    assert review.decision.count() == 2 < len(review)


def test_what_could_not_be_linked_is_counted(linked):
    counts = dict(
        linked.rows("select entity || ' ' || rule, sum(records_flagged) from marts.data_quality group by all")
    )
    assert counts["identities no_record_id"] == counts["vaccinations no_person_id"] == 1
    assert counts["identities decision_without_records"] == 1


def test_names_go_no_further_than_the_landed_identities_and_the_review_file(linked):
    tables = linked.rows("select table_schema || '.' || table_name from information_schema.tables")
    holding = [
        table
        for (table,) in tables
        if linked.rows(f"from {table} as t where cast(t as varchar) ilike '%quartermaine%' limit 1")
    ]
    assert holding == ["landing.land_identities"]
    written = [
        path for name in ("reports", "logs", "linkage") for path in (linked.folder / name).rglob("*.*")
    ]
    assert [path.name for path in written if b"quartermaine" in path.read_bytes().lower()] == ["review.csv"]


def test_a_lost_record_fails_the_build(linked, failing_rows):
    assert failing_rows(linked, "every_identity_has_a_person") == 0
    damage = "delete from intermediate.person_links where record_id = 'by-hand'"
    assert failing_rows(linked, "every_identity_has_a_person", damage) == 2
