"""Effectiveness from a frame of person-time splits: the cohort model as a notebook would call it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxmart.estimators.blanks import refuse_blanks
from vaxmart.estimators.cohort import hazard_ratios
from vaxmart.estimators.cohort_model import CohortModel
from vaxmart.estimators.cox import RiskSets
from vaxmart.estimators.partial_likelihood import Ties
from vaxmart.estimators.terms import NORMAL_QUANTILE, Term, spline_knots


def cohort_effectiveness(
    splits: pd.DataFrame,
    exposure: str,
    reference: str,
    *,
    categorical: Sequence[str] = (),
    numeric: Sequence[str] = (),
    splines: Sequence[str] = (),
    ties: Ties = "efron",
) -> pd.DataFrame:
    """A Cox model on calendar days: one row per level of `exposure` but the reference.

    `splits` has `first_day` and `last_day` (dates or whole numbers, both at risk), `has_event` (on the last
    day) and the named columns. A spline's knots are the quartiles over the rows. No event minimum applies.
    Only a categorical covariate may be blank, which is a level of its own.
    """
    refuse_blanks(splits, [exposure, "first_day", "last_day", "has_event", *numeric, *splines])
    exposures, levels = pd.factorize(splits[exposure], sort=True)
    first_day, last_day = (_days(splits[column]) for column in ("first_day", "last_day"))
    if reference not in levels:
        raise ValueError(f"no split has {exposure} = {reference!r}")
    if (last_day < first_day).any():
        raise ValueError("a split ends before it begins")
    ones, events = np.ones(len(splits), dtype=int), splits["has_event"].to_numpy(dtype=int)
    terms = [
        *(Term(name, pd.factorize(splits[name], use_na_sentinel=False)[0]) for name in categorical),
        *(Term(name, splits[name].to_numpy(dtype=float), ()) for name in numeric),
        *(
            Term(name, splits[name].to_numpy(dtype=float), spline_knots(splits[name], ones))
            for name in splines
        ),
    ]
    risk_sets = RiskSets(np.arange(len(splits)), first_day, last_day, ones, events)
    results = hazard_ratios(CohortModel.of(risk_sets, exposures, levels.get_loc(reference), terms, ties))
    table = pd.DataFrame(
        map(vars, results.values()), levels[list(results)], ["log_hr", "se", "reason", "note"]
    )
    table = table.astype({"log_hr": float, "se": float}).rename_axis(exposure)
    table.insert(0, "events", np.bincount(exposures, events).astype(int)[list(results)])
    for name, sign in (("ve", 0), ("ve_lower", 1), ("ve_upper", -1)):
        table[name] = 100 * (1 - np.exp(table["log_hr"] + sign * NORMAL_QUANTILE * table["se"]))
    return table


def _days(column: pd.Series) -> np.ndarray:
    return (column.to_numpy() if column.dtype.kind in "iu" else column.to_numpy("datetime64[D]")).astype(
        np.int64
    )
