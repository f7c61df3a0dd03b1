"""The odds ratio of a case-control study whose patients are clustered, by logistic GEE."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit, ndtri, stdtrit

from vaxmart.estimators.blanks import refuse_blanks
from vaxmart.estimators.case_control.design import LogisticDesign, Terms, build_design, informative_rows
from vaxmart.estimators.case_control.logistic import Firth, LogisticFit, fit_penalised, fit_unpenalised
from vaxmart.estimators.case_control.ridge import CrossValidation, assign_folds, choose_lambda
from vaxmart.estimators.case_control.variance import StandardErrors, standard_errors
from vaxmart.estimators.terms import Flags, Floats, too_many_levels, widest, with_cause

UPPER_QUANTILE = 0.975
# Beyond an odds ratio of 1,000 either way, a fit that converged is still separated for any practical purpose.
MAX_LOG_OR = float(np.log(1000))
# An interval this many log units either side holds every odds ratio that could be reported.
MAX_MARGIN = 2 * MAX_LOG_OR
# A robust error under this share of the model-based one is rounding error.
VANISHING_SHARE = 1e-6
# Satterthwaite's degrees of freedom are at least 1, so fewer are rounding error.
FEWEST_DF = 0.999
# The work grows with the cube of the columns, and a study fits hundreds of models.
MAX_COLUMNS = 1000

UNBOUNDED = "the data are too sparse to bound the estimate"
SEPARATED = "separation: the exposure and covariates tell cases from controls perfectly"
CONFOUNDED = "the covariates determine the exposure"


@dataclass(frozen=True)
class OddsRatio:
    """A log odds ratio and two standard errors.

    `se` is CR2, with `df` degrees of freedom, or else `model_based`. `se_sandwich` is the plain sandwich,
    which one cluster cannot give. `left_out` counts the patients in categories of only cases or only controls.
    `firth` marks a fit with Firth's penalty. `events_per_coefficient` counts the cases, or the controls if fewer.
    `likelihood_limits`, of the log odds ratio, take the place of the interval from `se`.
    """

    log_or: float
    se: float
    df: float | None
    se_sandwich: float | None
    model_based: bool
    clusters: int
    ridge: float
    left_out: int = 0
    firth: bool = False
    events_per_coefficient: float = np.inf
    likelihood_limits: tuple[float, float] | None = None

    @property
    def ve(self) -> float:
        """Effectiveness in percent."""
        return float(effectiveness(self.log_or))

    @property
    def interval(self) -> tuple[float, float]:
        """The small-sample 95% interval of `ve`."""
        if self.likelihood_limits:
            upper, lower = effectiveness(np.array(self.likelihood_limits))
            return float(lower), float(upper)
        return self._limits(self.se, np.inf if self.df is None else self.df)

    @property
    def sandwich_interval(self) -> tuple[float, float] | None:
        """The 95% interval of `ve` from the plain sandwich and a normal quantile."""
        return None if self.se_sandwich is None else self._limits(self.se_sandwich, np.inf)

    def _limits(self, se: float, df: float) -> tuple[float, float]:
        margin = float(quantile(df)) * se
        return float(effectiveness(self.log_or + margin)), float(effectiveness(self.log_or - margin))


@dataclass(frozen=True)
class NotEstimable:
    """Why there is no odds ratio."""

    reason: str


@dataclass(frozen=True)
class Minimums:
    """The fewest patients in a cell of the 2x2 table for an estimate, and the fewest clusters for CR2.

    With fewer `events_per_coefficient`, Firth's model-based interval gives way to the likelihood-ratio one.
    """

    cell: int
    clusters: int
    events_per_coefficient: float = 0


def effectiveness(log_or: Floats | float) -> Floats:
    """100 (1 - OR)."""
    return np.asarray(-100 * np.expm1(log_or))


def quantile(df: Floats | float) -> Floats:
    """The multiplier of a 95% interval: Student's, or the normal one where `df` is infinite."""
    return np.where(np.isinf(df), ndtri(UPPER_QUANTILE), stdtrit(df, UPPER_QUANTILE))


def two_by_two(patients: pd.DataFrame) -> list[int]:
    """Exposed cases, exposed controls, unexposed cases and unexposed controls."""
    cells = 2 * ~patients["exposed"].to_numpy(dtype=bool) + ~patients["case"].to_numpy(dtype=bool)
    return [int(count) for count in np.bincount(cells, minlength=4)]


def estimate_odds_ratio(
    patients: pd.DataFrame,
    terms: Terms,
    minimums: Minimums,
    ridge: float | CrossValidation = 0.0,
    *,
    firth: bool = False,
) -> OddsRatio | NotEstimable:
    """Fits `case` on `exposed` and `terms`, clustered by `cluster`.

    The fit minimises -loglik / n + ridge / 2 x the sum of the squared spline coefficients. Where it separates
    without a ridge, it takes Firth's penalty. Cross-validation needs the column `lot` (see `draw_lots`).

    With few cases the plain estimate lies too far from no effect, separated or not. `firth` takes his penalty in
    place of any ridge, with the model-based error: clusters of a few cases cannot show the variance.
    """
    refuse_blanks(
        patients,
        ["case", "exposed", "cluster", *terms.columns, *["lot"] * isinstance(ridge, CrossValidation)],
    )
    if min(two_by_two(patients)) < minimums.cell:
        return NotEstimable(f"fewer than {minimums.cell} patients in a cell of the 2x2 table")
    covariates = terms.of(patients)
    rows = informative_rows(patients["case"].to_numpy(dtype=bool), covariates) | firth
    if widest(term.at(rows) for term in covariates) > MAX_COLUMNS:
        return NotEstimable(too_many_levels(covariates))
    if firth:
        result = _by_firth(patients, terms, replace(minimums, clusters=len(patients) + 1))
    else:
        result = _by_likelihood(patients, terms, minimums, ridge)
        if result == NotEstimable(SEPARATED) and ridge == 0 and widest(covariates) <= MAX_COLUMNS:
            result = _by_firth(patients, terms, minimums)
    return NotEstimable(with_cause(result.reason, covariates)) if isinstance(result, NotEstimable) else result


def _by_likelihood(
    everyone: pd.DataFrame, terms: Terms, minimums: Minimums, ridge: float | CrossValidation
) -> OddsRatio | NotEstimable:
    all_columns = build_design(everyone, terms)
    patients = everyone if all_columns.rows.all() else everyone[all_columns.rows]
    if min(two_by_two(patients)) == 0:
        return NotEstimable(SEPARATED)
    design = all_columns.identified(penalised=ridge != 0)
    if design is None:
        return NotEstimable(CONFOUNDED)
    case = patients["case"].to_numpy(float)
    if isinstance(ridge, CrossValidation):
        ridge = choose_lambda(design, case, assign_folds(case, patients["lot"].to_numpy(), ridge.folds))
    fit = (
        fit_penalised(design.matrix, case, design.penalty(ridge))
        if ridge
        else fit_unpenalised(design.matrix, case)
    )
    return _with_errors(fit, patients, design, minimums, ridge=ridge)


def _by_firth(patients: pd.DataFrame, terms: Terms, minimums: Minimums) -> OddsRatio | NotEstimable:
    design = build_design(patients, terms, everyone=True).identified(penalised=False)
    if design is None:
        return NotEstimable(CONFOUNDED)
    firth = Firth(design.matrix, patients["case"].to_numpy(float))
    result = _with_errors(firth.fit, patients, design, minimums, firth=True)
    if isinstance(result, NotEstimable) or result.events_per_coefficient >= minimums.events_per_coefficient:
        return result
    limits = firth.limits(result.se, float(quantile(np.inf))) if result.model_based else None
    return replace(result, likelihood_limits=limits)


def _with_errors(
    fit: LogisticFit,
    patients: pd.DataFrame,
    design: LogisticDesign,
    minimums: Minimums,
    *,
    ridge: float = 0.0,
    firth: bool = False,
) -> OddsRatio | NotEstimable:
    if not fit.converged or abs(fit.coefficients[-1]) > MAX_LOG_OR:
        return NotEstimable(SEPARATED)

    clusters, names = pd.factorize(patients["cluster"], sort=True)
    case, risk = patients["case"].to_numpy(float), expit(design.matrix @ fit.coefficients)
    try:
        errors = standard_errors(design.matrix, case, risk, design.penalty(ridge), clusters)
    except np.linalg.LinAlgError:
        return NotEstimable(SEPARATED)
    model_based = len(names) < minimums.clusters or _blind(errors, clusters, design.matrix[:, -1] == 1)
    if (
        quantile(np.inf) * errors.model_based if model_based else quantile(errors.df) * errors.cr2
    ) > MAX_MARGIN:
        return NotEstimable(UNBOUNDED)
    # A penalty keeps the scores of a single cluster from cancelling, but what is left is no variance.
    has_sandwich = len(names) > 1 and errors.sandwich >= VANISHING_SHARE * errors.model_based
    return OddsRatio(
        log_or=float(fit.coefficients[-1]),
        se=errors.model_based if model_based else errors.cr2,
        df=None if model_based else errors.df,
        se_sandwich=errors.sandwich if has_sandwich else None,
        model_based=model_based,
        clusters=len(names),
        ridge=ridge,
        left_out=int((~design.rows).sum()),
        firth=firth,
        events_per_coefficient=min(case.sum(), len(case) - case.sum()) / design.matrix.shape[1],
    )


def _blind(errors: StandardErrors, clusters: NDArray[np.intp], exposed: Flags) -> bool:
    """Whether the clusters cannot show the variance: a group lies wholly in one, or their scores all vanish."""
    confined = np.ptp(clusters[exposed]) == 0 or np.ptp(clusters[~exposed]) == 0
    vanishing = min(errors.cr2, errors.sandwich) < VANISHING_SHARE * errors.model_based
    return bool(confined or vanishing or not FEWEST_DF < errors.df < np.inf)
