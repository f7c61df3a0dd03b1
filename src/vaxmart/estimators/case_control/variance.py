"""Standard errors of the last coefficient of a logistic GEE: model-based, sandwich and CR2.

No Python library has CR2 (Bell and McCaffrey's correction, on the response scale as in R's clubSandwich).
With V the binomial variances, M the inverse Hessian and Z = V^½ X M^½, it needs, for each cluster,

    B^(-½) w,   where B = V (I - Z Z') V  and  w = V^½ X M c.

Small clusters form B. Large ones never do, so time and memory are linear in the number of patients.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vaxmart.estimators.case_control.logistic import hessian
from vaxmart.estimators.terms import Floats

LARGEST_DENSE_CLUSTER = 32
# A leverage this near 1 means that the cluster alone determines a coefficient, which makes B singular.
SINGULAR_WITHIN = 1e-9
# Keeps B invertible where a fitted risk rounds to 0 or 1. Such a patient has no weight either way.
MIN_VARIANCE = 1e-7
# The quadrature's relative error is about exp(-π² / spacing) + exp(-3 margin): under 1e-8.
NODE_SPACING = 0.45
NODE_MARGIN = 6.5
# About what the processor's cache holds.
BLOCK_VALUES = 50_000


@dataclass(frozen=True)
class StandardErrors:
    """`df` is Satterthwaite's degrees of freedom for `cr2`."""

    model_based: float
    sandwich: float
    cr2: float
    df: float


def standard_errors(
    matrix: Floats, case: Floats, risk: Floats, penalty: Floats, clusters: NDArray[np.intp]
) -> StandardErrors:
    """`clusters` numbers the clusters from 0 without gaps. The penalty enters the Hessian, not the scores."""
    inverse_root = np.linalg.inv(np.linalg.cholesky(hessian(matrix, risk, penalty))).T
    whitened = matrix @ inverse_root
    influence = whitened @ inverse_root[-1]
    variance = np.maximum(risk * (1 - risk), MIN_VARIANCE)
    deviation = np.sqrt(variance)

    corrected = deviation * _inverse_roots_times(
        variance, whitened * deviation[:, None], deviation * influence, clusters
    )
    return StandardErrors(
        model_based=float(np.linalg.norm(inverse_root[-1])),
        sandwich=float(np.linalg.norm(np.bincount(clusters, influence * (case - risk)))),
        cr2=float(np.linalg.norm(np.bincount(clusters, corrected * (case - risk)))),
        df=float(
            satterthwaite_df(
                np.bincount(clusters, variance * corrected**2).astype(float),
                np.column_stack([np.bincount(clusters, variance * corrected * x) for x in whitened.T]),
            )
        ),
    )


def satterthwaite_df(diagonal: Floats, factor: Floats) -> Floats:
    """trace(O)² / sum(O²) for O = diag(diagonal) - factor factor', without forming O. Broadcasts.

    A cluster that nearly determines a coefficient has a vast row in `factor`, which would drown the others in a sum.
    There are no more of those than columns, so that many rows of O are formed.
    """
    own, formed = (factor**2).sum(axis=-1), min(factor.shape[-2:])
    largest_first = np.take_along_axis(factor, np.argsort(-own)[..., None], axis=-2)
    rows = largest_first[..., :formed, :] @ largest_first.swapaxes(-1, -2)
    rows[..., range(formed), range(formed)] = 0
    rest = largest_first[..., formed:, :]
    squares = sum(
        (part**2).sum(axis=(-1, -2)) for part in (rows, rows[..., formed:], rest.swapaxes(-1, -2) @ rest)
    )
    squares += ((diagonal - own) ** 2).sum(axis=-1) - ((rest**2).sum(axis=-1) ** 2).sum(axis=-1)
    with np.errstate(invalid="ignore", divide="ignore"):
        df: Floats = (diagonal - own).sum(axis=-1) ** 2 / squares
    return df


def _inverse_roots_times(variance: Floats, z: Floats, vector: Floats, clusters: NDArray[np.intp]) -> Floats:
    """B^(-½) w for every cluster. Clusters of one size are handled together: matched sets are many."""
    result = np.empty_like(vector)
    order = np.argsort(clusters, kind="stable")
    sizes = np.bincount(clusters)
    starts = np.cumsum(sizes) - sizes
    for size in np.unique(sizes):
        members = order[starts[sizes == size, None] + np.arange(size)]
        if size <= LARGEST_DENSE_CLUSTER:
            result[members] = _by_eigenvalues(variance[members], z[members], vector[members])
        else:
            for rows in members:
                result[rows] = _by_quadrature(variance[rows], z[rows], vector[rows])
    return result


def _by_eigenvalues(variance: Floats, z: Floats, vector: Floats) -> Floats:
    """For a stack of small clusters. B = F F' with F = V (I - Z Z')^½, whose singular values are B's roots."""
    remainders, directions = np.linalg.eigh(np.eye(z.shape[1]) - z @ z.swapaxes(1, 2))
    regular = remainders > SINGULAR_WITHIN
    factor = variance[:, :, None] * directions * np.sqrt(np.where(regular, remainders, 0))[:, None, :]
    axes, roots, _ = np.linalg.svd(factor)
    inverses = np.divide(1, roots, out=np.zeros_like(roots), where=regular[:, ::-1])
    result: Floats = np.einsum("cij,cj->ci", axes, inverses * np.einsum("cij,ci->cj", axes, vector))
    return result


def _by_quadrature(variance: Floats, z: Floats, vector: Floats) -> Floats:
    """For one large cluster: B^(-½) = (2/π) ∫ (B + t²)^(-1) dt, each inverse by Woodbury's identity."""
    leverages, directions = np.linalg.eigh(z.T @ z)
    singular = leverages > 1 - SINGULAR_WITHIN
    # The pseudo-inverse: take B's null space out of the vector, then fill it in so that B can be inverted.
    null_space = np.linalg.qr(z @ directions[:, singular] / variance[:, None])[0]
    vector = vector - null_space @ (null_space.T @ vector)
    low_rank = np.column_stack([variance[:, None] * z, variance.min() * null_space])
    signs = np.diag([1.0] * z.shape[1] + [-1.0] * null_space.shape[1])

    smallest_root = variance.min() * np.sqrt(1 - leverages[~singular].max(initial=0))
    nodes, weights = _quadrature_rule(smallest_root, variance.max())
    inverse_diagonals = 1 / (variance**2 + nodes[:, None] ** 2)
    capacitance = signs - _weighted_grams(low_rank, inverse_diagonals)
    corrections = np.linalg.solve(capacitance, (inverse_diagonals @ (low_rank * vector[:, None]))[..., None])
    result: Floats = weights @ (inverse_diagonals * (vector + corrections[..., 0] @ low_rank.T))
    return result


def _weighted_grams(matrix: Floats, weights: Floats) -> Floats:
    """matrix' diag(w) matrix for every row w of `weights`, a block of patients at a time."""
    width = matrix.shape[1]
    left, right = np.triu_indices(width)
    upper = np.zeros((len(weights), len(left)))
    block = BLOCK_VALUES // len(left) + 1
    for start in range(0, len(matrix), block):
        columns = np.ascontiguousarray(matrix[start : start + block].T)
        upper += weights[:, start : start + block] @ (columns[left] * columns[right]).T
    grams = np.empty((len(weights), width, width))
    grams[:, left, right] = grams[:, right, left] = upper
    return grams


def _quadrature_rule(smallest_root: float, largest_root: float) -> tuple[Floats, Floats]:
    """The trapezium rule in log t. Both tails are geometric series, summed into the end weights."""
    nodes = np.exp(
        np.arange(np.log(smallest_root) - NODE_MARGIN, np.log(largest_root) + NODE_MARGIN, NODE_SPACING)
    )
    weights = 2 / np.pi * NODE_SPACING * nodes
    weights[[0, -1]] /= 1 - np.exp(-NODE_SPACING)
    return nodes, weights
