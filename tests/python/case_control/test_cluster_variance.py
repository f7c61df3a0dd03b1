import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from vaxmart.estimators.case_control.design import Terms, build_design
from vaxmart.estimators.case_control.logistic import fit_penalised
from vaxmart.estimators.case_control.variance import satterthwaite_df, standard_errors


def cr2_by_definition(x, y, risk, penalty, clusters):
    """CR2 and Satterthwaite's df, with every matrix written out."""
    v = risk * (1 - risk)
    m = np.linalg.inv(x.T @ np.diag(v) @ x + np.diag(penalty))
    scores, diagonal, projections = [], [], []
    for rows in (clusters == cluster for cluster in np.unique(clusters)):
        vj, root = np.diag(v[rows]), np.diag(np.sqrt(v[rows]))
        d = vj @ x[rows]
        values, vectors = np.linalg.eigh(root @ (vj - d @ m @ d.T) @ root)
        kept = vectors[:, values > 1e-13]
        g = root @ kept @ np.diag(values[values > 1e-13] ** -0.5) @ kept.T @ root @ x[rows] @ m[-1]
        scores.append(g @ (y - risk)[rows])
        diagonal.append(g @ vj @ g)
        projections.append(d.T @ g)
    o = np.diag(diagonal) - np.array(projections) @ m @ np.array(projections).T
    return np.linalg.norm(scores), np.trace(o) ** 2 / (o**2).sum()


@pytest.mark.parametrize(
    ("categorical", "ridge", "clusters_of"),
    [(["sex"], 0, None), (["sex"], 5, None), (["sex", "site"], 0, None), (["sex"], 0, 5)],
    ids=["unpenalised", "penalised", "singular with a term per cluster", "matched sets"],
)
def test_cr2_agrees_with_its_definition(patients, categorical, ridge, clusters_of):
    design = build_design(patients, Terms(categorical, splines={"age": [65], "onset": [100, 130]}))
    fitted = patients[design.rows]
    case, penalty = fitted["case"].to_numpy(float), ridge * design.is_spline.astype(float)
    risk = expit(design.matrix @ fit_penalised(design.matrix, case, penalty).coefficients)
    clusters = np.arange(len(case)) // clusters_of if clusters_of else pd.factorize(fitted["site"])[0]

    errors = standard_errors(design.matrix, case, risk, penalty, clusters)

    expected = cr2_by_definition(design.matrix, case, risk, penalty, clusters)
    assert (errors.cr2, errors.df) == pytest.approx(expected, rel=1e-7)


def test_cr2_of_a_mean_over_equal_clusters_is_the_t_test_on_their_means():
    shares = np.array([0.2, 0.3, 0.45, 0.25])
    case = (np.arange(100) < 100 * shares[:, None]).ravel().astype(float)

    errors = standard_errors(np.ones((400, 1)), case, np.full(400, 0.3), np.zeros(1), np.arange(400) // 100)

    assert errors.cr2 == pytest.approx(shares.std(ddof=1) / np.sqrt(4) / (0.3 * 0.7))
    assert errors.df == pytest.approx(3)


def test_memory_does_not_grow_with_the_square_of_a_cluster():
    random = np.random.default_rng(1)
    size = 30_000
    matrix = np.column_stack([np.ones(size), random.random(size) < 0.5])
    risk = random.uniform(0.05, 0.5, size)
    tracemalloc.start()
    standard_errors(matrix, (random.random(size) < risk) * 1.0, risk, np.zeros(2), np.arange(size) % 3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6  # one cluster's square would take 800 MB


@pytest.mark.parametrize("vast", [1, 2**20])
def test_a_cluster_that_nearly_determines_a_coefficient_leaves_the_degrees_of_freedom_exact(vast):
    factor = np.array([[0, 1], [vast, 0], [0, 1], [0, 1]], dtype=float)
    # O has 3, 1, 3, 3 on its diagonal, and six times -1 beside it.
    df = satterthwaite_df(np.array([4, vast**2 + 1, 4, 4], dtype=float), factor)
    assert df == pytest.approx(10**2 / (28 + 6))
