"""`vaxmart init` proposes a study that loads, and says what it could not map."""

import pytest
from typer.testing import CliRunner

from vaxmart.cli import app
from vaxmart.errors import Refusal
from vaxmart.extracts.landing import land
from vaxmart.onboarding.study_file import initialise
from vaxmart.study.loading import load_study


@pytest.fixture
def draft(tmp_path):
    def run(files):
        (tmp_path / "extracts").mkdir()
        for name, text in files.items():
            (tmp_path / "extracts" / name).write_text(text, encoding="utf-8")
        return initialise(tmp_path)

    return run


def test_an_empty_folder_gets_a_study_that_loads(tmp_path):
    result = CliRunner().invoke(app, ["init", str(tmp_path / "new")])
    assert result.exit_code == 0 and "put persons, vaccinations" in result.output
    assert list(load_study(tmp_path / "new").analyses) == ["main"]


def test_a_study_is_replaced_only_on_request(tmp_path):
    (tmp_path / "study.yml").write_text("mine")
    with pytest.raises(Refusal, match="already exists"):
        initialise(tmp_path)
    assert (tmp_path / "study.yml").read_text() == "mine"
    assert "analyses:" in initialise(tmp_path, overwrite=True).path.read_text()


def test_files_in_another_language_land_under_the_proposed_mapping(draft, tmp_path, session):
    draft(
        {
            "Población: #1.csv": "ID Paciente;Sexo;Fecha de nacimiento;Provincia\n01;Mujer;31/12/1950;Álava\n",
            "vacunas.txt": 'PatientID|Fecha|"x: {{ y }}\n# z"\n01|31/03/2021|Comirnaty\n',
            "export7.csv": "pat_id,DateOfDeath,ICD10\n01,2022-10-02,U07.1\n",
        }
    )
    study = load_study(tmp_path)
    assert land("persons", study, session).select("sex, year(birth_date), region").fetchall() == [
        ("F", 1950, "Álava")
    ]
    assert land("vaccinations", study, session).select("person_id, product").fetchall() == [("01", "COM")]
    assert land("deaths", study, session).select("cause").fetchall() == [("U071",)]


def test_a_wide_file_becomes_one_part_for_each_dose(draft, tmp_path):
    header = "id,sex,age,death_date,vaccine_date_1,vaccine_date_2,vaccine_1,vaccine_2\n"
    to_do = draft({"all.csv": header + "a,F,70,,2021-03-01,2021-04-01,BRAND1,BRAND1\n" * 2}).to_do
    sources = load_study(tmp_path).sources
    assert list(sources) == ["persons", "vaccinations", "deaths"]
    assert [
        (*part.columns["vaccination_date"], *part.columns["product"]) for part in sources["vaccinations"]
    ] == [
        ("vaccine_date_1", "vaccine_1"),
        ("vaccine_date_2", "vaccine_2"),
    ]
    assert "age_on" in to_do[0] and any("BRAND1" in task for task in to_do)


def test_estimates_and_weekly_counts_get_an_impact_analysis_over_their_weeks(draft):
    estimates = "site,window_start,outcome,age_group,status,time_since_dose,events,log_hr,se\n"
    counts = "site,outcome,age_group,week_start,events,population,vaccinated\n"
    counts += "A,death,80+,2023-10-02,9,900,90\nA,death,80+,2024-01-01,9,900,90\n"
    written = draft({"site_estimates.csv": estimates, "weekly_counts.csv": counts})
    assert list(load_study(written.path.parent).analyses) == ["pooled", "impact"]
    assert "{first: 2023-W40, last: 2024-W01}" in written.path.read_text()


def test_what_could_not_be_mapped_is_listed_without_any_record(draft):
    written = draft(
        {
            "lab_tests.csv": "person_id,test_date,result\n"
            + "55443322,03/04/2021,A\n55443322,04/05/2021,B\n" * 2,
            "deaths.csv": "person_id,cause\n55443322,I21\n",
            "budget.csv": "item,cost\npens,2\n",
            "admissions.csv": "55443322,2021-01-01,U07.1\n",
            "broken.parquet": "PAR1",
        }
    )
    tasks = "\n".join(written.to_do)
    for task in (
        "date_order",
        "codes of `result`",
        "`death_date`",
        "budget.csv",
        "no header",
        "broken.parquet",
    ):
        assert task in tasks
    assert "55443322" not in written.path.read_text() + written.summary()
