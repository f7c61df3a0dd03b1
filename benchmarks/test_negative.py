"""The test-negative design's three workloads: `python -m benchmarks.test_negative [--scale 0.1]`."""

import argparse
import tempfile
from pathlib import Path
from typing import Any

import yaml

from benchmarks.measure import Measurement, measure_build
from vaxmart.simulation.sari import sari_analysis, simulate_sari

EXAMPLES = Path(__file__).parents[1] / "examples"
PAPER_PATIENTS, LARGE_PATIENTS = 2_700, 100_000
TARGET_SECONDS, TARGET_GB = 30, 2


def example(name: str) -> dict[str, Any]:
    analyses: dict[str, Any] = yaml.safe_load((EXAMPLES / name / "study.yml").read_text())["analyses"]
    return analyses


def build(analyses: dict[str, Any], patients: int = 0) -> Measurement:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "study.yml").write_text(yaml.safe_dump({"analyses": analyses}, sort_keys=False))
        if patients:
            (folder / "extracts").mkdir()
            for entity, records in vars(simulate_sari(patients, seed=1)).items():
                records.to_csv(folder / "extracts" / f"{entity}.csv", index=False)
        return measure_build(folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the number of patients")
    scale = parser.parse_args().scale
    small, large = max(round(PAPER_PATIENTS * scale), 1), max(round(LARGE_PATIENTS * scale), 1)

    # Every cell is too small, so this build runs all the models and fits nothing.
    no_fits = {"main": sari_analysis() | {"min_cell": LARGE_PATIENTS}}
    build(no_fits, small)  # fills the cache of dbt's parse
    floor, paper = build(no_fits, small), build(example("test_negative"), small)
    print(f"The paper's {len(example('test_negative'))} analyses, {small:,} patients: {paper}")
    print(f"  {paper.seconds - floor.seconds:.1f} s over a build without fits (target {TARGET_SECONDS} s)")
    print(
        f"One analysis, {large:,} patients: {build({'main': sari_analysis()}, large)} (target {TARGET_GB} GB)"
    )
    print(f"Eight sample size scenarios: {build(example('sample_size'))} (target {TARGET_SECONDS} s)")


if __name__ == "__main__":
    main()
