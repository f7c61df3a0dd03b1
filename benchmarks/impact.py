"""What the impact analyses add to a coordinator's build: seven sites, two seasons, 2,000 draws."""

import argparse
import tempfile
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any

import duckdb
import numpy as np
import pandas as pd
import yaml

from benchmarks.measure import measure_build

TARGET_SECONDS = 10
YEARS = (2023, 2024)
AGE_GROUPS = {"65-79": 0.7, "80+": 0.3}  # shares of the population
WEEKLY_RISK = {"hospitalisation": 2e-5, "death": 4e-6}
WEEKS = np.arange(52)


def write_network(folder: Path, sites: Sequence[str], outcomes: Sequence[str] = tuple(WEEKLY_RISK)) -> None:
    """Simulated site_estimates and weekly_counts, in which effectiveness is 70% x exp(-0.035 x week)."""
    rng = np.random.default_rng(1)
    estimates: list[dict[str, Any]] = []
    counts = []
    for site, age_group, year in product(sites, AGE_GROUPS, YEARS):
        population = int(AGE_GROUPS[age_group] * 1_500_000 / (1 + sites.index(site)))
        coverage = rng.uniform(0.25, 0.7) * (1 - np.exp(-(WEEKS + 1) / 4))
        for outcome in outcomes:
            key = {"site": site, "outcome": outcome, "age_group": age_group}
            estimates += [key | window for window in _windows(year, rng)]
            counts.append(pd.DataFrame(key | _weeks(year, population, coverage, WEEKLY_RISK[outcome], rng)))
    folder.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(estimates).to_csv(folder / "site_estimates.csv", index=False, float_format="%.3f")
    pd.concat(counts).to_csv(folder / "weekly_counts.csv", index=False)


def _effectiveness(weeks: Any) -> Any:
    return 0.7 * np.exp(-0.035 * weeks)


def _windows(year: int, rng: np.random.Generator) -> Iterator[dict[str, Any]]:
    for month, start in enumerate(pd.date_range(f"{year}-10-01", periods=12, freq="MS")):
        se = rng.uniform(0.08, 0.16)
        log_hr = rng.normal(np.log1p(-_effectiveness(3.5 + month * 52 / 12)), se)
        comparison = {"window_start": start.date(), "status": "seasonal_dose", "time_since_dose": "any"}
        yield comparison | {"log_hr": log_hr, "se": se, "events": round(4 / se**2)}


def _weeks(
    year: int, population: int, coverage: Any, risk: float, rng: np.random.Generator
) -> dict[str, Any]:
    winter_wave = 1 + 5 * np.exp(-(((WEEKS - 12) / 6) ** 2))
    prevented = np.pad(coverage, (2, 0))[: len(WEEKS)] * _effectiveness(WEEKS)
    return {
        "week_start": [date.fromisocalendar(year, 40, 1) + timedelta(weeks=week) for week in WEEKS.tolist()],
        "events": rng.poisson(population * risk * winter_wave * (1 - prevented)),
        "population": population,
        "vaccinated": (population * coverage).astype(int),
    }


def _build_seconds(folder: Path, analyses: dict[str, Any]) -> float:
    (folder / "study.yml").write_text(
        yaml.safe_dump({"analyses": {"sites": {"protocol": "pooling"}} | analyses})
    )
    return measure_build(folder).seconds


def _results(folder: Path) -> list[Any]:
    with duckdb.connect(folder / "warehouse.duckdb", read_only=True) as warehouse:
        marts = ("season_impact", "weekly_impact", "weekly_coverage_scenarios")
        return [warehouse.sql(f"from marts.{mart} order by all").fetchall() for mart in marts]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1.0, help="the share of the seven sites")
    parser.add_argument("--repeats", type=int, default=3, help="builds of each kind; the median counts")
    options = parser.parse_args()
    sites = [f"Site {number + 1}" for number in range(max(round(7 * options.scale), 1))]
    seasons = {
        f"season_{year}": {
            "protocol": "impact",
            "effectiveness": "sites",
            "weeks": {"first": f"{year}-W40", "last": f"{year + 1}-W39"},
        }
        for year in YEARS
    }
    with tempfile.TemporaryDirectory() as name:
        folder, without, with_impact, results = Path(name), [], [], []
        write_network(folder / "extracts", sites)
        _build_seconds(folder, seasons)  # fills dbt's parse cache
        results.append(_results(folder))
        for _ in range(options.repeats):
            without.append(_build_seconds(folder, {}))
            with_impact.append(_build_seconds(folder, seasons))
            results.append(_results(folder))
    print(f"impact: {len(sites)} sites, 2 seasons, 2 outcomes, 2 age groups, 2,000 draws")
    print(f"  pooling alone {median(without):.1f} s, with impact {median(with_impact):.1f} s")
    print(f"  added {median(with_impact) - median(without):.1f} s (target: under {TARGET_SECONDS} s)")
    print(f"  the same numbers on every run: {all(each == results[0] for each in results)}")


if __name__ == "__main__":
    main()
