"""The estimate of averted events beside the true number, from the same persons simulated without the campaign."""

import argparse
import tempfile
from pathlib import Path

import pandas as pd

from vaxmart.simulation.study import simulate_study
from vaxmart.warehouse.build import build_study
from vaxmart.warehouse.opening import open_warehouse

ANALYSES = {
    "season": {
        "protocol": "seasonal_cohort",
        "campaign_start": "2023-10-01",
        "windows": {"first": "2023-10", "last": "2024-09"},
        "covariates": ["comorbidity", "previous_infection"],
    },
    "impact": {
        "protocol": "impact",
        "effectiveness": "season",
        "weeks": {"first": "2023-W40", "last": "2024-W39"},
    },
}


def season_impact(persons: int, seed: int, severity: float, campaign: bool) -> pd.DataFrame:
    """The two worlds are the same until the campaign starts, so they have the same eligible persons."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        simulate_study(
            folder, persons, seed, file_format="parquet", analyses=ANALYSES, min_age=65, severity=severity,
            seasonal_campaign=campaign,
        )  # fmt: skip
        build_study(folder)
        with open_warehouse(folder) as warehouse:
            frame = warehouse.sql(
                "from marts.season_impact where site = 'all' order by outcome desc, age_group"
            ).df()
    return frame.set_index(["outcome", "age_group"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1.0, help="the share of 300,000 persons")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--severity", type=float, default=3.0, help="multiplies the risk of severe events")
    options = parser.parse_args()
    persons = round(300_000 * options.scale)
    real, without = (season_impact(persons, options.seed, options.severity, each) for each in (True, False))
    print("| Outcome | Age | Events | Without the campaign | Truly averted | Estimate (95% interval) |")
    print("|---|---|---|---|---|---|")
    for row in real.assign(without=without["events"]).reset_index().to_dict("records"):
        events = f"{row['events']:,.0f} | {row['without']:,.0f} | {row['without'] - row['events']:,.0f}"
        estimate = f"{row['averted']:,.0f} ({row['averted_lower']:,.0f} to {row['averted_upper']:,.0f})"
        print(f"| {row['outcome']} | {row['age_group']} | {events} | {estimate} |")


if __name__ == "__main__":
    main()
