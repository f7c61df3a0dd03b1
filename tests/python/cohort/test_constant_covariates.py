"""A covariate that is the same for everyone who is followed is named in a warning."""

STUDY = """
analyses:
  main:
    protocol: booster_cohort
    windows: {first: 2022-10, last: 2022-10}
    covariates: [smoker, carer, {name: bmi, type: numeric}, {name: height, type: numeric}]
"""
# The third has no dose, so is not followed.
PERSONS = """person_id,sex,birth_date,smoker,carer,bmi,height
1,F,1950-01-01,no,yes,25,160
2,M,1950-01-01,no,,25,180
3,M,1950-01-01,yes,no,31,170
"""


def test_only_those_who_are_followed_make_a_covariate_vary(run_models):
    doses = [
        {"person_id": person, "vaccination_date": day, "product": "COM"}
        for person in (1, 2)
        for day in ("2021-03-01", "2021-04-01")
    ]
    models = run_models(
        STUDY,
        persons=PERSONS,
        vaccinations=doses,
        admissions="person_id,admission_date,main_diagnosis\n3,2023-06-01,I21\n",
        deaths="person_id,death_date,cause\n3,2023-06-02,I21\n",
        lab_tests="person_id,test_date,result\n3,2023-06-01,negative\n",
    )
    assert models.rows("select message from quality.warnings_cohort where topic = 'adjustment'") == [
        ("The full model cannot adjust for bmi, smoker: everyone has the same value.",)
    ]
