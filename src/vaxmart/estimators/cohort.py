"""Hazard ratios of exposure levels against a reference, adjusted for covariates."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from vaxmart.estimators.cohort_model import CohortModel, is_too_large
from vaxmart.estimators.cox import refit_with_lifelines
from vaxmart.estimators.partial_likelihood import CoxFit
from vaxmart.estimators.terms import (
    Term,
    design_matrix,
    group_rows,
    independent_columns,
    too_many_levels,
    with_cause,
)

Engine = Literal["risk_sets", "lifelines"]

LARGEST_SE = 50.0  # beyond this the data say nothing, and exp() of the interval would overflow


@dataclass(frozen=True)
class HazardRatio:
    """An estimate, or the reason that there is none. `note` names the covariates that the fit could do without."""

    log_hr: float | None = None
    se: float | None = None
    reason: str | None = None
    note: str | None = None


def hazard_ratios(model: CohortModel, engine: Engine = "risk_sets") -> dict[int, HazardRatio]:
    """One result per exposure level but the reference.

    Person-time in a level with no event is left out, which is the limit of the estimate.
    """
    results = {level: HazardRatio(reason="no event in this level") for level in model.events}
    results.pop(model.reference, None)
    if not model.events.get(model.reference):
        return dict.fromkeys(results, HazardRatio(reason="no event in the reference"))
    if not (levels := [level for level in results if model.events[level]]):
        return results
    if is_too_large(model.terms):
        return dict.fromkeys(results, HazardRatio(reason=too_many_levels(model.terms)))

    terms, fit = model.rows.given_terms, model.fit
    if engine == "lifelines" and fit.converged:
        fit = refit_with_lifelines(model.cox.design, model.risk_sets_with_events(), fit)
    aliased = [fit.aliased[model.term_of_column == position] for position in range(len(terms))]
    redundant = [position for position, own in enumerate(aliased) if own.size and own.all()]
    collinear = [terms[position].name for position in redundant if _is_determined(terms[: position + 1])]
    names = ", ".join(terms[position].name for position in redundant)
    note = f"left out as redundant among the persons in the fit: {names}" if redundant else None
    for level in levels:
        column = model.columns[level]
        if reason := _failure(fit, column, collinear):
            results[level] = HazardRatio(reason=with_cause(reason, terms))
        else:
            log_hr, se = float(fit.coefficients[column]), float(fit.standard_errors[column])
            results[level] = HazardRatio(log_hr, se, note=note)
    return results


def _is_determined(terms: Sequence[Term]) -> bool:
    """Whether the last term follows from the others for everyone, the levels with no event included.

    That is a mistake in the choice of covariates. A term that is redundant only in the fit is none.
    """
    _, examples = group_rows([term.values for term in terms])
    distinct = [term.at(examples) for term in terms]
    if is_too_large(distinct):
        return False
    design = design_matrix(distinct, len(examples))
    independent = independent_columns(np.column_stack([np.ones(len(examples)), design.matrix]))[1:]
    return not independent[design.term == len(terms) - 1].any()


def _failure(fit: CoxFit, column: int, collinear: list[str]) -> str | None:
    if not fit.identified[column]:
        return "the status is collinear with the covariates, or never at risk beside the reference"
    if collinear:
        return f"collinear covariates: the other terms determine {', '.join(collinear)}"
    if not fit.converged:
        return "the fit did not converge"
    if fit.infinite[column] or fit.standard_errors[column] > LARGEST_SE:
        return "separation: the estimate is infinite"
    return None
