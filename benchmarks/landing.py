"""Checking and landing the extracts of a national registry, beside DuckDB merely copying the same files."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import duckdb

from benchmarks.measure import measure
from vaxmart.extracts.landing import land
from vaxmart.extracts.preflight import check_extracts, landing_plan
from vaxmart.extracts.quoting import path_literal
from vaxmart.simulation.study import simulate_study
from vaxmart.study.loading import load_study

PERSONS = 14_000_000
TARGET_SECONDS = 60  # for Parquet, on two cores


def load(folder: Path, step: str, memory_limit: str) -> None:
    """One measured step. `copy` is the floor: the files into tables, with no check and no normalisation."""
    study, begun = load_study(folder), time.perf_counter()
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        config = {"storage_compatibility_version": "v1.0.0", "memory_limit": memory_limit}
        session = duckdb.connect(Path(scratch, "landing.duckdb"), config=dict(config))
        if step == "copy":
            for entity in study.needs().required | study.needs().optional:
                for number, path in enumerate(sorted(study.extracts_folder.glob(f"{entity}*"))):
                    pattern = path_literal(path)[:-1] + ("/*'" if path.is_dir() else "'")
                    session.execute(f"create table {entity}_{number} as from {pattern}")
        else:
            check_extracts(study, Path(scratch, "extracts"), memory_limit=memory_limit)
            records = sum(file.rows_read for file in landing_plan(study).files)
            print(f"{records:,} rows, checked in {time.perf_counter() - begun:.1f} s")
            for entity in landing_plan(study).entities:
                land(entity, study, session).create(entity)
        session.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help=f"the share of {PERSONS:,} persons")
    parser.add_argument("--format", choices=["parquet", "csv.gz"], default="parquet")
    parser.add_argument("--memory-limit", default="4GB")
    parser.add_argument("--step", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.step:
        load(Path(options.step[0]), options.step[1], options.memory_limit)
        return
    with tempfile.TemporaryDirectory() as folder:
        persons = round(PERSONS * options.scale)
        simulate_study(Path(folder), persons, seed=1, file_format=options.format)
        command = [
            sys.executable,
            "-m",
            "benchmarks.landing",
            "--memory-limit",
            options.memory_limit,
            "--step",
        ]
        landed, copied = measure([*command, folder, "land"]), measure([*command, folder, "copy"])
    print(f"{persons:,} simulated persons as {options.format}: {landed.output.strip()}")
    print(f"vaxmart, check and land: {landed} (target for Parquet: {TARGET_SECONDS * options.scale:.0f} s)")
    print(f"DuckDB, copy only:       {copied}")


if __name__ == "__main__":
    main()
