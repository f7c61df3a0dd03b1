"""Bias and coverage over many simulated studies."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Calibration:
    """How one estimator and interval behaved. The errors are Monte Carlo standard errors."""

    scenario: str
    studies: int
    failed: int
    bias: float
    bias_error: float
    coverage: float
    coverage_error: float


def calibrate(
    scenario: str, truth: ArrayLike, estimates: ArrayLike, lower: ArrayLike, upper: ArrayLike
) -> Calibration:
    """Summarise one estimate and interval per study. A NaN estimate counts as a failed fit."""
    errors = np.asarray(estimates, dtype=float) - np.asarray(truth)
    fitted = ~np.isnan(errors)
    coverage = float(np.mean((np.less_equal(lower, truth) & np.less_equal(truth, upper))[fitted]))
    return Calibration(
        scenario,
        studies=len(errors),
        failed=int((~fitted).sum()),
        bias=float(errors[fitted].mean()),
        bias_error=float(errors[fitted].std(ddof=1) / np.sqrt(fitted.sum())),
        coverage=coverage,
        coverage_error=float(np.sqrt(coverage * (1 - coverage) / fitted.sum())),
    )


def markdown_table(results: Iterable[Calibration]) -> str:
    rows = [
        f"| {result.scenario} | {result.studies} | {result.failed} | {result.bias:+.4f} ({result.bias_error:.4f}) "
        f"| {100 * result.coverage:.1f}% ({100 * result.coverage_error:.1f}) |"
        for result in results
    ]
    header = "| Scenario | Studies | No estimate | Bias (MC error) | Coverage (MC error) |"
    return "\n".join([header, "|---|---|---|---|---|", *rows])
