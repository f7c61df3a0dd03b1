"""A landed extract is stored with every value that was read."""

import duckdb
import pytest

from vaxmart.extracts.landing import land
from vaxmart.warehouse.landed_tables import store

FILES = {
    "persons/a.csv": "person_id,sex,age\n007,F,70\n",
    "persons/b.csv": "person_id,sex,age\n008,M,71\n009,F,72\n",
    "persons/it's empty.csv": "person_id,sex,age\n",
    "persons/z.csv": "person_id,sex,age\n010,M,73\n",
    "admissions.csv": "person_id,admission_date,main_diagnosis\n007,2022-01-01,U07.1 J12.8\n007,soon,I21\n",
}


@pytest.mark.parametrize(
    ("entity", "filled_otherwise"),
    [
        ("persons", {"site", "birth_year"}),
        ("admissions", {"other_diagnoses", "unreadable"}),
        ("deaths", set()),
    ],
)
def test_columns_that_no_file_has_keep_their_place_type_and_values(read, tmp_path, entity, filled_otherwise):
    study = read(FILES, "age_on: 2021-12-31\nreading: {max_unreadable_share: 1}").study
    with duckdb.connect(tmp_path / "w.duckdb", config={"storage_compatibility_version": "v1.0.0"}) as session:
        landed = land(entity, study, session)
        session.register("rows_read", landed)
        store(entity, "rows_read", "stored", study, session)
        expected = landed.columns, list(map(str, landed.types)), landed.order("record_key").fetchall()
    with duckdb.connect(tmp_path / "w.duckdb") as session:
        stored = session.sql("from stored order by record_key")
        assert (stored.columns, list(map(str, stored.types)), stored.fetchall()) == expected
        assert all(stored.filter(f"{name} is not null").fetchall() for name in filled_otherwise)
