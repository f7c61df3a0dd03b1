"""What pooling by likelihood adds to the build of the standard booster cohort, at three sites.

A build always does it, so its parts are timed again on the finished warehouse: the sites' fits with and without
their profiles, and the pooling. In a build these overlap with other models, so the share is an upper bound.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from unittest.mock import patch

import duckdb

from benchmarks.measure import measure_build
from vaxmart.designs.cohort import comparisons
from vaxmart.designs.cohort.fits import fit_sites
from vaxmart.designs.pooling.likelihood import likelihood_fits
from vaxmart.simulation.study import simulate_study
from vaxmart.study.loading import load_study
from vaxmart.study.opening import WAREHOUSE_FILE

PERSONS = 1_000_000
TARGET_SHARE = 0.25
FIT_INPUTS = ("study.study_cohort_analyses", "intermediate.int_risk_sets", "intermediate.int_pattern_values")


def seconds(work: Callable[[], object]) -> float:
    begun = time.perf_counter()
    work()
    return time.perf_counter() - begun


def added_seconds(folder: Path) -> tuple[float, float]:
    """For the profiles, and for pooling them."""
    study = load_study(folder)
    with duckdb.connect(folder / WAREHOUSE_FILE, read_only=True) as warehouse:

        def fit() -> object:
            assigned, risk_sets, pattern_values = map(warehouse.table, FIT_INPUTS)
            return fit_sites(study, assigned, risk_sets, pattern_values)

        with_profiles = seconds(fit)
        with patch.object(comparisons, "profile_likelihoods", return_value={}):
            without = seconds(fit)
        sites = warehouse.table("intermediate.int_compared_sites").filter("is_in_likelihood")
        return with_profiles - without, seconds(lambda: likelihood_fits(study, sites.df()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1.0, help="a share of the persons, for a quick trial")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        simulate_study(folder, round(PERSONS * options.scale), 1, sites=("East", "North", "South"))
        build = measure_build(folder)
        profiles, pooling = added_seconds(folder)
    share = (profiles + pooling) / (build.seconds - profiles - pooling)
    print(f"three sites: {build}; the profiles take {profiles:.1f} s and their pooling {pooling:.1f} s")
    print(f"  that adds {share:.0%} to the build (target: under {TARGET_SHARE:.0%})")


if __name__ == "__main__":
    main()
