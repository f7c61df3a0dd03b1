"""What pooling adds to a coordinator's build: simulated exports of 10 sites and 24 windows."""

import argparse
import itertools
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import measure_build
from vaxmart import __version__
from vaxmart.designs.cohort.disclosure.exports import ESTIMATES
from vaxmart.exchange.manifest import MANIFEST_FILE, ListedFile, Manifest
from vaxmart.extracts.preflight import check_extracts
from vaxmart.settings.study import Study
from vaxmart.study.loading import load_study
from vaxmart.study.opening import open_warehouse
from vaxmart.warehouse.dbt_run import PREPARED_FOLDER, Resources, run_dbt

SITES, WINDOWS, TARGET_SECONDS, REPEATS = 10, 24, 5, 3
KEYS = {
    "outcome": ["hospitalisation", "death"],
    "age_group": ["50-64", "65-79", "80+"],
    "status": ["booster_1", "booster_2", "booster_3"],
    "time_since_dose": ["any", "<12 weeks", "12-24 weeks", "24+ weeks"],
    "adjustment": ["crude", "partial", "full"],
}


def write_site(folder: Path, windows: int, random: np.random.Generator) -> None:
    """Every estimate is reportable, which is the most that there can be to pool."""
    keys = KEYS | {"window_start": list(pd.date_range("2022-01-01", periods=windows, freq="MS").date)}
    rows = pd.DataFrame(itertools.product(*keys.values()), columns=list(keys))
    rows = rows.assign(analysis="main", site=folder.name, window_days=56, reference="primary", product="all")
    rows = rows.assign(events=50, reference_events=80, reportable=True, provisional=False)
    rows = rows.assign(log_hr=random.normal(-1, 0.3, len(rows)), se=random.uniform(0.05, 0.4, len(rows)))
    folder.mkdir(parents=True)
    content = ESTIMATES.to_csv(rows.reindex(columns=ESTIMATES.schema.names))
    (folder / ESTIMATES.name).write_bytes(content)
    manifest = Manifest(
        vaxmart_version=__version__,
        sites=[folder.name],
        disclosure={},
        files={ESTIMATES.name: ListedFile.of(content, len(rows))},
        settings={"main": {folder.name: {}}},
    )
    (folder / MANIFEST_FILE).write_bytes(manifest.to_json())


def dbt_seconds(study: Study) -> float:
    with tempfile.TemporaryDirectory() as workspace:
        check_extracts(study, Path(workspace, PREPARED_FOLDER))
        begun = time.perf_counter()
        run_dbt(study, Path(workspace), Resources(), prepare=lambda: None)
        return time.perf_counter() - begun


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the number of windows")
    parser.add_argument("--repeats", type=int, default=REPEATS, help="runs of each, of which the best counts")
    options = parser.parse_args()
    windows, random = max(1, round(WINDOWS * options.scale)), np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "study.yml").write_text("analyses: {main: {protocol: pooling}}\n")
        for number in range(SITES):
            write_site(folder / "extracts" / f"site_{number}", windows, random)
        whole = measure_build(folder)
        with open_warehouse(folder) as warehouse:
            [(fits,)] = warehouse.sql("select count(*) from estimates.pooled_fits").fetchall()
        study = load_study(folder)
        # With no analysis to ask for it, the pooling branch is skipped and the rest runs as before.
        with_pooling, without = (
            min(dbt_seconds(each) for _ in range(options.repeats))
            for each in (study, study.model_copy(update={"analyses": {}}))
        )
    print(f"{SITES} sites, {windows} windows, {fits:,} pooled fits (leave-one-out included)")
    print(f"dbt with the pooling branch {with_pooling:.1f} s, without it {without:.1f} s")
    print(f"pooling adds {with_pooling - without:.1f} s (target: under {TARGET_SECONDS} s)")
    print(f"the whole of vaxmart build, reports included: {whole}")


if __name__ == "__main__":
    main()
