"""Simulated follow-up with a known waning curve, in the form that `fit_waning` takes."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

COVARIATES = ("sex", "age_group", "months_since_infection")


def true_log_hr(days: ArrayLike) -> NDArray[np.float64]:
    """Effectiveness rises to 55% on day 28, falls quickly until day 42, and slowly afterwards."""
    return np.asarray(np.interp(np.asarray(days, dtype=float), [0, 28, 42, 400], [0, -0.8, -0.55, 0.25]))


def simulate_follow_up(
    persons: int, seed: int, *, days: int = 164, uptake: float = 0.3, attack_rate: float = 0.05
) -> pd.DataFrame:
    """One row per person. Age and recent infection drive both uptake and risk, and the epidemic has a wave."""
    random = np.random.default_rng(seed)
    age = random.choice(3, persons, p=[0.12, 0.67, 0.21])
    female = random.random(persons) < 0.51
    months = np.where(random.random(persons) < 0.1, random.integers(1, 274, persons) / 30.4375, 9.0)
    willing = np.array([0.4, 0.7, 2.2])[age] * np.where(months < 9, 0.7, 1)
    dose_day = np.floor(random.gamma(2, days / 7, persons))
    dose_day[random.random(persons) >= uptake * willing / willing.mean()] = np.nan
    exit_day = np.where(random.random(persons) < 0.03, random.integers(0, days, persons), days - 1)

    risk = np.array([1.1, 1.0, 2.0])[age] * np.exp(0.3 * female + 0.08 * months)
    wave = 0.4 + np.exp(-(((np.arange(days) - 0.65 * days) / (0.15 * days)) ** 2))
    # Row d holds the cumulative hazard of someone whose dose is on day d; the last row is for no dose.
    since = np.arange(days) - np.arange(days + 1)[:, None]
    hazards = np.cumsum(attack_rate * wave / wave.sum() * np.exp(true_log_hr(since)), axis=1)
    row = np.fmin(dose_day, days).astype(int)
    tolerance = random.exponential(size=persons) * risk.mean() / risk
    onset = np.full(persons, days)
    ill = tolerance < hazards[row, -1]
    onset[ill] = (hazards[row[ill]] < tolerance[ill, None]).sum(axis=1)
    return pd.DataFrame(
        {
            "sex": pd.Categorical.from_codes(female.astype(int), pd.Index(["M", "F"])),
            "age_group": pd.Categorical.from_codes(age, pd.Index(["0-11", "12-64", "65+"])),
            "months_since_infection": months,
            "dose_day": dose_day,
            "exit_day": np.minimum(exit_day, onset),
            "event": onset <= exit_day,
        }
    )
