"""Whole builds of a simulated registry: the estimates are right, and blind to how the records are written."""

import numpy as np
import pandas as pd
import pytest
from lifelines import CoxTimeVaryingFitter
from patsy import cr

from vaxmart.simulation.study import simulate_study

ANALYSES = {
    "main": {
        "protocol": "booster_cohort",
        "windows": {"first": "2022-11", "last": "2022-11"},
        "age_groups": ["65+"],
        "outcomes": ["hospitalisation"],
        "covariates": ["comorbidity", "previous_infection"],
        "negative_control": True,
    },
    "lifelines": {"based_on": "main", "engine": "lifelines"},
    "smooth": {
        "based_on": "main",
        "age_adjustment": "spline",
        "by_product": True,
        "covariates": [{"name": "bmi", "type": "numeric"}],
    },
}


def read_extracts(folder):
    return {
        path.name.split(".")[0]: pd.read_csv(path, dtype=str)
        for path in (folder / "extracts").glob("*.csv.gz")
    }


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("simulated")
    simulate_study(folder, 8000, 3, analyses=ANALYSES, severity=30, bad_records=0)
    extracts = read_extracts(folder)
    extracts["persons"]["bmi"] = np.random.default_rng(1).normal(27, 4, len(extracts["persons"])).round(1)
    return (folder / "study.yml").read_text(), extracts


@pytest.fixture(scope="module")
def built(study, build_study):
    settings, extracts = study
    return build_study(settings, **extracts)


def estimates(built, analysis, where="true"):
    return built.frame(
        f"select * exclude (analysis) from marts.site_effectiveness where analysis = ? and {where} order by all",
        analysis,
    )


def test_shuffling_rows_repeating_them_and_renaming_ids_changes_no_estimate(study, run_models):
    settings, extracts = study
    ids = extracts["persons"].person_id
    renamed = dict(
        zip(ids, (f"P{number}" for number in np.random.default_rng(2).permutation(len(ids))), strict=True)
    )
    rewritten = {
        entity: pd.concat([frame, frame.sample(frac=0.2, random_state=3)])
        .sample(frac=1, random_state=4)
        .assign(person_id=lambda records: records.person_id.map(renamed))
        for entity, frame in extracts.items()
    }
    built, again = run_models(settings, **extracts), run_models(settings, **rewritten)
    for mart in ("site_effectiveness", "pooled_effectiveness", "person_time", "attrition"):
        query = f"select * from marts.{mart} order by all"
        pd.testing.assert_frame_equal(again.frame(query), built.frame(query), rtol=1e-9)


def test_the_lifelines_engine_gives_the_same_estimates(built):
    own = estimates(built, "main")
    assert own.reportable.sum() >= 12
    pd.testing.assert_frame_equal(
        estimates(built, "lifelines").filter(["log_hr", "se"]),
        own.filter(["log_hr", "se"]),
        atol=1e-6,
        rtol=0,
    )


@pytest.mark.parametrize("by_product", [False, True])
def test_a_spline_and_a_number_agree_with_lifelines_on_the_splits(built, by_product):
    splits = built.frame(
        "select *, covariates ->> 'region' as region, cast(covariates ->> 'bmi' as double) as bmi,"
        " first_day - window_start as start, last_day - window_start + 1 as stop,"
        " if(? and status like 'booster%', status || product, status) as exposure"
        " from intermediate.person_time_splits where analysis = 'smooth' and outcome = 'hospitalisation'",
        by_product,
    )
    knots = np.quantile(splits.drop_duplicates("person_id").age, [0, 0.25, 0.5, 0.75, 1])
    splits = splits[splits.groupby("exposure").has_event.transform("any")].reset_index()
    design = pd.get_dummies(splits[["sex", "region"]], drop_first=True).join(pd.get_dummies(splits.exposure))
    ages = pd.DataFrame(
        cr(splits.age.to_numpy(float), knots=knots[1:-1], lower_bound=knots[0], upper_bound=knots[-1])[:, 1:]
    )
    table = (
        design.drop(columns="primary")
        .astype(float)
        .join(ages.add_prefix("age"))
        .join(splits[["bmi", "start", "stop", "has_event"]])
    )
    fitter = CoxTimeVaryingFitter().fit(
        table, "has_event", fit_options={"precision": 1e-11, "r_precision": 1e-15}
    )

    own = estimates(
        built,
        "smooth",
        "reportable and adjustment = 'full' and time_since_dose = 'any' and outcome = 'hospitalisation'",
    )
    own = own[(own["product"] != "all") == by_product]
    expected = fitter.summary.loc[own.status + own["product"].replace("all", ""), ["coef", "se(coef)"]]
    assert len(own) >= 2
    assert own[["log_hr", "se"]].to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-6)


def test_an_estimate_needs_five_events_on_each_side(built):
    own = estimates(built, "smooth")
    assert own.reportable.tolist() == ((own.events >= 5) & (own.reference_events >= 5)).tolist()
    assert own.reportable.tolist() == own.reason.isna().tolist() == own.ve.notna().tolist()
    assert not own.reportable.all()


def test_the_negative_control_stands_beside_the_estimate(built):
    where = "analysis = 'main' and status = 'booster_1' and time_since_dose = 'any'"
    by_outcome = dict(
        built.rows(f"select outcome, ve from marts.site_effectiveness where {where} and adjustment = 'full'")
    )
    assert built.rows(
        f"select outcome, ve, control_ve from marts.negative_controls where {where} and not is_pooled"
    ) == [("hospitalisation", by_outcome["hospitalisation"], by_outcome["other_cause_death"])]


def test_a_person_who_passes_through_two_bands_counts_once_in_their_status(built):
    keys = "analysis, site, outcome, window_start, status"
    from_splits = built.rows(
        f"select {keys}, count(distinct person_id), sum(person_days), count_if(has_event)"
        " from intermediate.person_time_splits group by all order by all"
    )
    assert from_splits == built.rows(
        f"select {keys}, persons, person_days, events from marts.status_totals order by all"
    )
    assert built.rows("select sum(persons) from marts.person_time") > built.rows(
        "select sum(persons) from marts.status_totals"
    )
