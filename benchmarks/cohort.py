"""The whole `vaxmart build` of the standard booster cohort (432 models), beside coxph's and lifelines' fits alone.

The peers are timed on one window and outcome, and scaled up by 24.
"""

import argparse
import re
import tempfile
import time
from collections import defaultdict
from functools import cache
from pathlib import Path

import duckdb

from benchmarks import cohort_peers as peers
from benchmarks.measure import Measurement, measure_build
from vaxmart.simulation.study import FileFormat, simulate_study

MILLION, NETWORK = 1_000_000, 14_000_000
STRATA = 24  # 12 windows x 2 outcomes
NETWORK_MEMORY_LIMIT = "5GB"


class Bench:
    def __init__(self, scratch: Path, scale: float) -> None:
        self.scratch, self.scale = scratch, scale
        self.coxph_seconds = cache(self._coxph_seconds)

    def study(self, persons: int, file_format: FileFormat = "csv.gz", **options: int) -> Path:
        persons = round(persons * self.scale)
        folder = self.scratch / "_".join(map(str, [persons, file_format, *options.values()]))
        if not (folder / "study.yml").exists():
            simulate_study(folder, persons, 1, file_format=file_format, **options)  # type: ignore[arg-type]
        return folder

    def build(self, name: str, folder: Path, *options: str) -> Measurement:
        (folder / "logs/dbt.log").unlink(missing_ok=True)
        build = measure_build(folder, *options)
        print(
            f"{name}: {build}\n  {stage_times(folder)}\n  reading the extracts once: {reading_floor(folder):.1f} s",
            flush=True,
        )
        return build

    def _coxph_seconds(self) -> float:
        """For all 432 models on a million persons."""
        folder = self.study(MILLION)
        if not (folder / "warehouse.duckdb").exists():
            measure_build(folder)
        splits, models = peers.splits_and_models(folder)
        results = peers.by_coxph(splits, models, self.scratch)
        seconds = peers.seconds_of(results).sum()
        print(
            f"  coxph, one window and outcome ({len(splits):,} splits): {seconds:.1f} s; "
            f"{peers.agreement(folder, results)}"
        )
        return float(seconds) * STRATA

    def standard(self) -> None:
        folder = self.study(MILLION)
        build = self.build("1 million persons, gzipped CSV", folder)
        print(
            f"  {self.coxph_seconds() / build.seconds:.1f} times faster than coxph (target: 35 times, 3 GB)",
            flush=True,
        )

    def lifelines(self) -> None:
        folder = self.study(MILLION)
        build = self.build("1 million persons, gzipped CSV", folder)
        splits, models = peers.splits_and_models(folder)
        results = peers.by_lifelines(splits, models[models["age_group"] == "80+"])
        seconds = peers.seconds_of(results).sum()
        scaled = seconds * STRATA / (splits["age_group"] == "80+").mean()
        print(
            f"  lifelines, ages 80+ of one window and outcome: {seconds:.1f} s; {peers.agreement(folder, results)}"
        )
        print(
            f"  {scaled / build.seconds:.0f} times faster than lifelines, scaled by its share of the splits"
        )

    def network(self) -> None:
        limit = ("--memory-limit", NETWORK_MEMORY_LIMIT)
        tenth = self.build("1.4 million persons, Parquet", self.study(NETWORK // 10, "parquet"), *limit)
        whole = self.build("14 million persons, Parquet", self.study(NETWORK, "parquet"), *limit)
        print(f"  10 times the persons take {whole.seconds / tenth.seconds:.1f} times the time (target: 11)")
        ratio = self.coxph_seconds() * NETWORK / MILLION / whole.seconds
        print(f"  {ratio:.1f} times faster than coxph scaled linearly (target: 80 times, 8 GB)")

    def windows(self) -> None:
        standard, seconds = self.study(MILLION), []
        for name, first, last in (("4 windows", "2022-09", "2022-12"), ("40 windows", "2021-07", "2024-10")):
            folder = self.scratch / name
            folder.mkdir(exist_ok=True)
            settings = (standard / "study.yml").read_text().replace("2022-04", first).replace("2023-03", last)
            (folder / "study.yml").write_text(settings)
            if not (folder / "extracts").exists():
                (folder / "extracts").symlink_to(standard / "extracts")
            seconds.append(self.build(name, folder).seconds)
        print(f"  10 times the windows take {seconds[1] / seconds[0]:.1f} times the time (target: 11)")

    def wide(self) -> None:
        folder = self.study(MILLION, regions=100, extra_covariates=12)
        self.build("1 million persons, 15 covariates, 100 regions (target: 8 GB)", folder)
        splits, models = peers.splits_and_models(folder)
        models = models[models["age_group"] == "80+"].reset_index(drop=True)
        results = peers.by_coxph(splits, models, self.scratch)
        print(f"  ages 80+ of one window and outcome: {peers.agreement(folder, results)}")
        for index, seconds in peers.seconds_of(results).items():
            model = models.loc[index]
            own = peers.own_seconds(splits, model)
            print(f"  {model['adjustment']} by {model['exposure']}: {own:.2f} s, coxph {seconds:.2f} s")

    def small(self) -> None:
        folder = self.study(round(31_000 / self.scale))
        measure_build(folder)
        self.build("31,000 persons, second run", folder)


def stage_times(folder: Path) -> str:
    """dbt runs two nodes at a time, so these add up to more than the build."""
    totals: defaultdict[str, float] = defaultdict(float)
    pattern = r"(?:OK created \w+ \w+ model (\w+)\.|PASS ).* in ([\d.]+)s\]"
    for schema, seconds in re.findall(pattern, (folder / "logs/dbt.log").read_text()):
        totals[schema or "tests"] += float(seconds)
    return "node seconds: " + ", ".join(f"{stage} {seconds:.1f}" for stage, seconds in totals.items())


def reading_floor(folder: Path) -> float:
    """DuckDB decoding every value of the extracts that the study reads, and keeping none."""
    begun = time.perf_counter()
    for entity in ("persons", "vaccinations", "lab_tests", "admissions", "deaths"):
        files = [
            str(path)
            for path in (folder / "extracts/").rglob("*.*")
            if entity in path.relative_to(folder).parts[1]
        ]
        table = (
            duckdb.read_parquet(files)
            if files[0].endswith("parquet")
            else duckdb.read_csv(files, all_varchar=True)
        )
        table.aggregate("bit_xor(hash(columns(*)))").fetchall()
    return time.perf_counter() - begun


def main() -> None:
    workloads = ("small", "standard", "lifelines", "windows", "network", "wide")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", help=f"default: {' '.join(workloads)}")
    parser.add_argument("--scale", type=float, default=1.0, help="a share of the persons, for a quick trial")
    parser.add_argument("--folder", type=Path, help="keep the simulated studies here, and reuse them")
    options = parser.parse_args()
    if unknown := set(options.workloads) - set(workloads):
        parser.error(f"no such workload: {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as temporary:
        scratch = (options.folder or Path(temporary)).resolve()
        scratch.mkdir(exist_ok=True)
        bench = Bench(scratch, options.scale)
        for workload in options.workloads or workloads:
            getattr(bench, workload)()


if __name__ == "__main__":
    main()
