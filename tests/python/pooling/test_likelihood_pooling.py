"""Pooling by likelihood, against statsmodels' stratified Cox model, closed forms and numerical integration."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats
from statsmodels.duration.hazard_regression import PHReg

from vaxmart.estimators import cox, profiles
from vaxmart.estimators.cohort import hazard_ratios
from vaxmart.estimators.cohort_model import CohortModel
from vaxmart.estimators.cox import RiskSets
from vaxmart.estimators.likelihood_pooling import pool_many_profiles, pool_profiles
from vaxmart.estimators.profiles import GRID, LikelihoodProfile, grid_around, profile_likelihoods
from vaxmart.estimators.terms import Term


def site(seed, persons=300, hazard=0.004, ratios=(1, 0.3, 0.8)):
    """Frailty goes with both the exposure and the outcome."""
    random = np.random.default_rng(seed)
    frail = random.integers(0, 2, persons)
    exposure = np.where(random.random(persons) < 0.2 + 0.5 * frail, 1, random.choice([0, 0, 2], persons))
    bmi = random.normal(0, 1, persons)
    onset = np.ceil(
        random.exponential(size=persons)
        / (hazard * np.exp(frail + 0.2 * bmi))
        / np.maximum(np.take(ratios, exposure), 1e-9)
    )
    columns = {"exposure": exposure, "frail": frail, "bmi": bmi, "day": np.minimum(onset, 20).astype(int)}
    return pd.DataFrame(columns | {"event": (onset <= 20).astype(int)})


def model_of(frame, ties="efron"):
    rows = np.arange(len(frame))
    risk_sets = RiskSets(rows, rows * 0, frame.day.to_numpy(), rows * 0 + 1, frame.event.to_numpy())
    return CohortModel.of(risk_sets, frame.exposure.to_numpy(), 0, terms(frame), ties)


def terms(frame):
    return [Term("frail", frame.frail.to_numpy()), Term("bmi", frame.bmi.to_numpy(), ())]


def profile(frame, grid=GRID, ties="efron"):
    return profile_likelihoods(model_of(frame, ties), {1: grid, 2: grid})[1]


def stratified(sites, ties="efron", held=None):
    """One model, in which each site has its own baseline and its own coefficients for all but level 1."""
    kept = [each[(each.exposure != 2) | each.event[each.exposure == 2].any()] for each in sites]
    rows = pd.concat(kept, keys=range(len(sites)), names=["site"]).reset_index()
    own = [rows.frail, rows.bmi, rows.exposure == 2]
    columns = [column * (rows.site == number) for number in range(len(sites)) for column in own]
    shared = (rows.exposure == 1).to_numpy(float)
    design = np.column_stack([shared] * (held is None) + [each for each in columns if each.any()]).astype(
        float
    )
    model = PHReg(rows.day, design, rows.event, strata=rows.site, ties=ties, offset=shared * (held or 0))
    return model.fit(tol=1e-12)


SITES = {
    "ordinary": [site(1), site(2), site(3, hazard=0.02)],
    "no event in the level at one": [site(1), site(4, ratios=(1, 0, 1))],
    "no event in the reference at one": [site(1), site(5, ratios=(0, 0.5, 1))],
    "no event in another level at one": [site(1), site(6, ratios=(1, 0.5, 0))],
    "far apart": [site(7, hazard=0.02, ratios=(1, 0.05, 1)), site(8, ratios=(1, 2, 1))],
}


@pytest.mark.parametrize("ties", ["efron", "breslow"])
@pytest.mark.parametrize("case", SITES)
def test_the_pooled_estimate_is_that_of_one_model_stratified_by_site(case, ties):
    pooled = pool_profiles([profile(each, ties=ties) for each in SITES[case]])
    expected = stratified(SITES[case], ties)
    assert (pooled.log_hr, pooled.se) == pytest.approx((expected.params[0], expected.bse[0]), abs=2e-7)


def test_the_limits_are_where_twice_the_log_likelihood_has_fallen_by_chi_square():
    sites = SITES["no event in the level at one"]
    pooled = pool_profiles([profile(each) for each in sites])
    falls = [
        stratified(sites).llf - stratified(sites, held=limit).llf for limit in (pooled.lower, pooled.upper)
    ]
    assert falls == pytest.approx([stats.chi2.ppf(0.95, 1) / 2] * 2, abs=1e-5)


def test_heterogeneity_is_the_likelihood_ratio_test_of_one_effect_against_one_for_each_site():
    sites = SITES["far apart"]
    ratio = 2 * (sum(stratified([each]).llf for each in sites) - stratified(sites).llf)
    pooled = pool_profiles([profile(each) for each in sites])
    assert (pooled.heterogeneity_p, pooled.i2) == pytest.approx(
        (stats.chi2.sf(ratio, 1), 100 - 100 / ratio), rel=1e-4
    )


@pytest.mark.parametrize("method", ["likelihood", "likelihood_random"])
def test_one_site_needs_only_the_points_around_its_own_estimate(method):
    frame = site(2)
    own = hazard_ratios(model_of(frame))[1]
    near, wide = (
        pool_profiles([profile(frame, grid)], method) for grid in (grid_around(own.log_hr, own.se), GRID)
    )
    assert (near.log_hr, near.se, near.tau2) == pytest.approx((own.log_hr, own.se, 0), abs=1e-6)
    assert (near.lower, near.upper) == pytest.approx((wide.lower, wide.upper), abs=1e-4)


def test_a_site_with_no_event_on_either_side_says_nothing():
    frame = site(9, ratios=(0, 0, 3))
    found = profile_likelihoods(model_of(frame), {1: GRID, 2: GRID})
    assert (found[1] is profiles.NOTHING, found[2] is profiles.NOTHING) == (True, False)


@pytest.mark.parametrize(("module", "limit"), [(profiles, "QUASI_NEWTON_STEPS"), (cox, "MAX_DENSE_CELLS")])
def test_the_slower_ways_to_a_profile_give_the_same(monkeypatch, module, limit):
    frame = site(4, ratios=(1, 0, 1))
    quick = profile(frame)
    monkeypatch.setattr(module, limit, 0)
    assert profile(frame).log_likelihood == pytest.approx(quick.log_likelihood, abs=1e-7)


def test_a_level_that_a_covariate_determines_has_a_flat_profile_and_no_estimate():
    frame = site(1).assign(frail=lambda rows: (rows.exposure == 1).astype(int))
    assert profile(frame).slope == pytest.approx(0, abs=1e-5)
    assert np.isnan(pool_profiles([profile(frame)]).log_hr)


def binomial(exposed, reference):
    """A site with equal person-time on both sides, and no covariate."""
    total = exposed + reference
    return LikelihoodProfile(
        GRID, exposed * GRID - total * np.logaddexp(0, GRID), exposed - total / (1 + np.exp(-GRID))
    )


def test_with_equal_person_time_the_estimate_is_the_ratio_of_all_events():
    pooled = pool_profiles([binomial(0, 20), binomial(4, 22), binomial(6, 0), binomial(2, 18)])
    assert (pooled.log_hr, pooled.se) == pytest.approx((np.log(12 / 60), np.sqrt(1 / 12 + 1 / 60)), abs=1e-6)


def test_a_limit_beyond_the_points_follows_the_profiles_tail_and_an_estimate_beyond_them_is_none():
    def fall(log_hr):
        return 5 * log_hr - 1005 * np.logaddexp(0, log_hr)

    lower = optimize.brentq(lambda log_hr: fall(np.log(0.005)) - fall(log_hr) - 1.920729, -9, -5.3)
    assert pool_profiles([binomial(5, 1000)]).lower == pytest.approx(lower, abs=0.005)
    assert np.isnan(pool_profiles([binomial(5, 2000)]).log_hr)
    assert np.isnan(pool_profiles([binomial(0, 20)], "likelihood_random").log_hr)


def test_random_effects_of_equal_parabolas_have_a_closed_form():
    effects, se, k = np.array([-1.6, -1.1, -0.7, -0.2]), 0.2, 4
    pooled = pool_profiles([LikelihoodProfile.normal(each, se) for each in effects], "likelihood_random")
    margin = np.sqrt(effects.var() * np.expm1(stats.chi2.ppf(0.95, 1) * (1 + 2 / k) / k))
    assert (pooled.log_hr, pooled.tau2) == pytest.approx((effects.mean(), effects.var() - se**2), abs=1e-3)
    assert (pooled.lower, pooled.upper) == pytest.approx(
        effects.mean() + np.array([-margin, margin]), abs=0.01
    )


def test_random_effects_of_sparse_sites_agree_with_numerical_integration():
    counts = [(0, 25), (3, 20), (14, 18), (2, 30), (9, 12), (5, 22)]
    z = np.linspace(-8, 8, 801)

    def deviance(point):
        log_hr = point[0] + point[1] * z
        curves = [np.exp(a * log_hr - (a + b) * np.logaddexp(0, log_hr)) for a, b in counts]
        return -np.log(integrate.trapezoid(curves * stats.norm.pdf(z), z)).sum()

    mean, tau = optimize.minimize(deviance, [-1, 1], method="Nelder-Mead").x
    pooled = pool_profiles([binomial(*each) for each in counts], "likelihood_random")
    assert (pooled.log_hr, pooled.tau2**0.5) == pytest.approx((mean, abs(tau)), abs=0.03)


@pytest.mark.parametrize("method", ["likelihood", "likelihood_random"])
def test_comparisons_solved_together_give_what_each_gives_alone(method):
    sites = [binomial(3, 20), binomial(9, 9), binomial(14, 18), binomial(7, 30), binomial(1, 25)]
    together = pool_many_profiles(sites, [0, 1, 0, 2, 0], method)
    for number, members in enumerate([sites[::2], sites[1:2], sites[3:4]]):
        alone = vars(pool_profiles(members, method))
        assert {name: each[number] for name, each in vars(together).items()} == pytest.approx(
            alone, abs=1e-4, nan_ok=True
        )


def test_a_blank_in_a_profile_is_refused_by_name():
    with pytest.raises(ValueError, match="`slope` is blank"):
        pool_profiles([LikelihoodProfile(GRID, GRID, GRID * np.nan)])


@pytest.mark.parametrize("seed", range(40))
def test_a_site_with_fewer_events_than_coefficients_has_a_concave_profile(seed):
    """A partial likelihood is concave, so each chord lies between the slopes at its ends."""
    random, rows = np.random.default_rng(seed), np.arange(200)
    events = np.isin(rows, random.choice(rows, random.integers(1, 6))).astype(int)
    first = random.integers(0, 15, len(rows))
    risk_sets = RiskSets(rows, first, first + random.integers(0, 30, len(rows)), rows * 0 + 1, events)
    covariates = [Term(str(size), random.integers(0, size, len(rows))) for size in (6, 2, 5, 3)]
    model = CohortModel.of(risk_sets, random.choice(3, len(rows)), 0, covariates)
    if seed % 2:  # the profiles then start from this fit
        hazard_ratios(model)
    found = profile_likelihoods(model, {1: GRID, 2: GRID})
    for each in (each for each in found.values() if each is not profiles.NOTHING):
        chords = np.diff(each.log_likelihood) / np.diff(GRID)
        assert (each.slope[1:] - 1e-3 < chords).all() and (chords < each.slope[:-1] + 1e-3).all()
