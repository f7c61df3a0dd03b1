"""Bias and coverage of the waning curve's log hazard ratio, under confounding by age and previous infection."""

from collections import defaultdict

import numpy as np

from benchmarks.validation.calibration import Calibration, calibrate
from vaxmart.estimators.waning import Curve, Spline, candidate_splines, fit_waning, lowest_aic
from vaxmart.simulation.waning import COVARIATES, simulate_follow_up, true_log_hr

DAYS = (14, 28, 42, 112)
KNOTS = (28, 42)
CANDIDATES = (14, 28, 42)
PERSONS = 10_000
COMMON, RARE = 0.2, 0.025  # attack rates: about 1,700 and 240 events


def validate(studies: int, seed: int) -> list[Calibration]:
    estimates = defaultdict(list)
    for study_seed in np.random.SeedSequence(seed).generate_state(studies):
        for scenario, curve in _curves(int(study_seed)).items():
            estimates[scenario].append(curve.at(DAYS))
    results = []
    for scenario, pairs in estimates.items():
        for day, log_hr, se in zip(DAYS, *np.transpose(pairs, (1, 2, 0)), strict=True):
            limits = log_hr - 1.959964 * se, log_hr + 1.959964 * se
            results.append(calibrate(f"{scenario}, day {day}", true_log_hr(day), log_hr, *limits))
    return results


def _curves(seed: int) -> dict[str, Curve]:
    common = simulate_follow_up(PERSONS, seed, attack_rate=COMMON)
    rare = simulate_follow_up(PERSONS, seed + 1, attack_rate=RARE)
    tried = {spline.knots: fit_waning(common, spline, COVARIATES) for spline in candidate_splines(CANDIDATES)}
    fits = {
        "Given knots": tried[KNOTS],
        "Given knots, few events": fit_waning(rare, Spline(KNOTS), COVARIATES),
        "Free intercept": fit_waning(common, Spline(KNOTS, intercept=True), COVARIATES),
        "Knots by AIC": lowest_aic(list(tried.values())),
        "Every candidate knot": tried[CANDIDATES],
    }
    return {scenario: fit.curves["all"] for scenario, fit in fits.items()}
