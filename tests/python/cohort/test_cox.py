"""The solver against likelihoods worked by hand, and against lifelines on one row per person."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from lifelines import CoxTimeVaryingFitter
from patsy import cr

from vaxmart.estimators import cox, factored, partial_likelihood
from vaxmart.estimators.cohort import hazard_ratios
from vaxmart.estimators.cohort_model import CohortModel
from vaxmart.estimators.cox import AtRisk, CoxModel, RiskSets
from vaxmart.estimators.terms import Term, group_rows, spline_knots

ONE_COLUMN = np.array([[0.0], [1.0]])


def fit_cox(design, risk_sets, ties="efron"):
    return CoxModel(design, AtRisk(risk_sets, *design.shape), ties).fit()


def groups(*rows):
    """Each is (row of the design, first day, last day, persons, events)."""
    return RiskSets(*np.array(rows).T)


def test_without_ties_the_estimate_is_the_root_of_the_score():
    # Day 1: an exposed case among 2 + 2. Day 2: an unexposed case among 1 + 2.
    # L = r / (2r + 2) x 1 / (r + 2), whose maximum is at r squared = 2.
    fit = fit_cox(ONE_COLUMN, groups((1, 1, 1, 1, 1), (1, 1, 2, 1, 0), (0, 1, 2, 2, 1)))
    r = np.sqrt(2)
    assert fit.coefficients[0] == pytest.approx(np.log(r), abs=1e-7)
    assert fit.log_likelihood == pytest.approx(np.log(r / (2 * r + 2) / (r + 2)))
    assert 1 / fit.covariance[0, 0] == pytest.approx(r / (r + 1) ** 2 + 2 * r / (r + 2) ** 2)


@pytest.mark.parametrize(
    ("ties", "ratio"),
    [
        ("breslow", 3),  # L = r / (r + 3)^2
        ("efron", np.sqrt(15)),  # L = r / ((r + 3) (r / 2 + 5 / 2))
    ],
)
def test_two_tied_events(ties, ratio):
    fit = fit_cox(ONE_COLUMN, groups((1, 1, 1, 1, 1), (0, 1, 1, 3, 1)), ties)
    assert fit.coefficients[0] == pytest.approx(np.log(ratio), abs=1e-7)


def test_someone_is_at_risk_from_their_first_day_to_their_last():
    outside = [(0, 0, 4, 50, 0), (1, 6, 9, 70, 0)]
    inside = [(1, 5, 5, 1, 1), (0, 5, 9, 2, 0), (0, 0, 5, 1, 1)]
    assert fit_cox(ONE_COLUMN, groups(*outside, *inside), "breslow").coefficients[0] == pytest.approx(
        np.log(3)
    )


def simulated(seed, persons=600):
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(
        {
            "exposure": random.integers(0, 3, persons),
            "region": random.integers(0, 3, persons),
            "bmi": random.normal(2700, 400, persons).round(),
            "age": random.integers(65, 96, persons),
            "first_day": random.integers(0, 10, persons),
        }
    )
    hazard = 0.02 * np.exp(-0.4 * frame.exposure + 0.2 * frame.region + ((frame.age - 75) / 20) ** 2)
    onset = frame.first_day + random.geometric(hazard) - 1
    return frame.assign(last_day=np.minimum(onset, 25), events=(onset <= 25).astype(int))


def estimate(frame, extra=(), ties="efron", engine="risk_sets"):
    rows = np.arange(len(frame))
    risk_sets = RiskSets(
        rows, *frame[["first_day", "last_day"]].to_numpy().T, np.ones_like(rows), frame.events.to_numpy()
    )
    terms = [Term("region", frame.region.to_numpy()), *extra]
    return hazard_ratios(CohortModel.of(risk_sets, frame.exposure.to_numpy(), 0, terms, ties), engine)


def by_lifelines(frame, columns=None):
    design = pd.get_dummies(frame[["exposure", "region"]].astype(str), drop_first=True, dtype=float)
    splits = design.assign(
        start=frame.first_day, stop=frame.last_day + 1, event=frame.events, **(columns or {})
    )
    fitter = CoxTimeVaryingFitter().fit(
        splits, "event", fit_options={"precision": 1e-11, "r_precision": 1e-15}
    )
    return fitter.summary.loc[["exposure_1", "exposure_2"], ["coef", "se(coef)"]].to_numpy()


def numbers(results):
    return np.array([(results[level].log_hr, results[level].se) for level in (1, 2)], dtype=float)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("engine", ["risk_sets", "lifelines"])
def test_grouped_persons_give_what_lifelines_gives_on_their_rows(seed, engine):
    frame = simulated(seed)
    cells = frame.groupby(["exposure", "region", "first_day", "last_day"], as_index=False).events.agg(
        ["size", "sum"]
    )
    risk_sets = RiskSets(
        cells.index.to_numpy(), *cells[["first_day", "last_day", "size", "sum"]].to_numpy().T
    )
    results = hazard_ratios(
        CohortModel.of(risk_sets, cells.exposure.to_numpy(), 0, [Term("region", cells.region.to_numpy())]),
        engine,
    )
    assert numbers(results) == pytest.approx(by_lifelines(frame), abs=1e-6)


def test_a_spline_and_a_number_agree_with_lifelines():
    frame = simulated(5)
    knots = spline_knots(frame.age, np.ones(len(frame)))
    assert knots == pytest.approx(np.quantile(frame.age, [0, 0.25, 0.5, 0.75, 1]))
    basis = np.asarray(cr(frame.age, knots=knots[1:-1]))[:, 1:]
    expected = by_lifelines(
        frame, {"bmi": frame.bmi} | {f"age_{n}": column for n, column in enumerate(basis.T)}
    )
    terms = [Term("age", frame.age.to_numpy(), knots), Term("bmi", frame.bmi.to_numpy(), ())]
    assert numbers(estimate(frame, terms)) == pytest.approx(expected, abs=1e-6)


def test_knots_count_persons_not_rows():
    values, persons = [70, 60, 80, 90], [1, 6, 2, 1]
    assert spline_knots(values, persons) == pytest.approx(
        np.unique(np.quantile(np.repeat(values, persons), [0, 0.25, 0.5, 0.75, 1]))
    )


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("ties", ["efron", "breslow"])
def test_cutting_splits_in_two_and_shuffling_them_changes_nothing(seed, ties):
    frame = simulated(seed)
    long, short = frame[frame.last_day > frame.first_day], frame[frame.last_day == frame.first_day]
    cut = np.random.default_rng(seed).integers(long.first_day, long.last_day)
    pieces = pd.concat([short, long.assign(last_day=cut, events=0), long.assign(first_day=cut + 1)])
    shuffled = pieces.sample(frac=1, random_state=seed)
    assert numbers(estimate(shuffled, ties=ties)) == pytest.approx(
        numbers(estimate(frame, ties=ties)), abs=1e-10
    )


@pytest.mark.parametrize(("combinations", "cells"), [(400, 1_000_000), (4, 1_000_000), (4, 0)])
def test_the_form_for_large_models_agrees_with_lifelines(monkeypatch, combinations, cells):
    monkeypatch.setattr(cox, "MAX_DENSE_CELLS", 0)
    monkeypatch.setattr(factored, "MOST_COMBINATIONS", combinations)
    monkeypatch.setattr(factored, "MAX_TABLE_CELLS", cells)
    frame = simulated(6)
    assert numbers(estimate(frame)) == pytest.approx(by_lifelines(frame), abs=1e-6)


def test_a_level_with_no_event_is_left_out():
    frame = simulated(7)
    idle = frame.head(50).assign(events=0)
    results = estimate(pd.concat([frame, idle.assign(region=3), idle.assign(exposure=3)]))
    assert numbers(results) == pytest.approx(by_lifelines(frame), abs=1e-6)
    assert results[3].reason == "no event in this level"


def test_a_covariate_that_another_determines_is_named():
    frame = simulated(8)
    results = estimate(frame, [Term("north", (frame.region == 1).to_numpy().astype(int))])
    assert {result.reason for result in results.values()} == {
        "collinear covariates: the other terms determine north"
    }


def test_a_covariate_that_is_redundant_only_without_an_empty_region_is_left_out_and_noted():
    frame = simulated(8)
    everyone = pd.concat([frame, frame.head(50).assign(events=0, region=3)], ignore_index=True)
    urban = np.where(everyone.region == 3, everyone.age % 2, everyone.region == 1)
    results = estimate(everyone, [Term("urban", urban)])
    assert numbers(results) == pytest.approx(by_lifelines(frame), abs=1e-6)
    assert results[1].note == "left out as redundant among the persons in the fit: urban"


def test_a_covariate_with_a_level_for_each_person_is_named_as_the_cause():
    frame = simulated(8, persons=300)
    results = estimate(frame, [Term("record", np.arange(len(frame)))])
    assert all("too many covariate levels in record" in result.reason for result in results.values())


def test_two_covariates_may_share_a_level():
    frame = simulated(9)
    income = np.where(frame.region == 2, 2, frame.age % 2)  # both blank for the same persons, say
    expected = by_lifelines(frame, {"income": (income == 1).astype(float)})
    assert numbers(estimate(frame, [Term("income", income)])) == pytest.approx(expected, abs=1e-6)


def test_a_status_that_a_covariate_determines_has_no_estimate():
    frame = simulated(10)
    results = estimate(frame, [Term("invited", np.where(frame.exposure == 2, 2, frame.age % 2))])
    assert "collinear" in results[2].reason
    assert results[1].reason is None


def test_separation_gives_a_reason_and_spares_the_other_levels():
    # Level 2 has its event on a day when nobody else has one, and is gone before the others' events.
    risk_sets = groups((2, 0, 0, 5, 1), (1, 0, 1, 1, 1), (0, 0, 1, 3, 1))
    results = hazard_ratios(CohortModel.of(risk_sets, np.arange(3), 0, ties="breslow"))
    assert results[2].reason == "separation: the estimate is infinite"
    assert results[1].log_hr == pytest.approx(np.log(3), abs=1e-6)


def test_a_fit_that_does_not_converge_gives_a_reason(monkeypatch):
    monkeypatch.setattr(partial_likelihood, "MAX_ITERATIONS", 1)
    assert {result.reason for result in estimate(simulated(11)).values()} == {"the fit did not converge"}


def test_no_event_in_the_reference_gives_a_reason():
    risk_sets = groups((1, 0, 1, 9, 2), (0, 0, 1, 3, 1))
    results = hazard_ratios(CohortModel.of(replace(risk_sets, events=np.array([2, 0])), np.arange(2), 0))
    assert results[1].reason == "no event in the reference"


def test_many_wide_columns_are_grouped_without_overflow():
    columns = [np.array([0, 2**20, 0, 2**20]) for _ in range(8)]
    number, _ = group_rows([np.array([0, 0, 0, 1]), *columns])
    assert number.tolist() == [0, 1, 0, 2]
