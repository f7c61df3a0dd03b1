"""The standard booster cohort (432 models): first and second builds, beside the released commit and R's coxph.

It prints rows for docs/performance.md after each workload.
"""

import argparse
import re
import shutil
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
import yaml

from benchmarks import cohort_peers as peers
from benchmarks.cohort_release import unpack_release
from benchmarks.measure import Measurement, measure, measure_build, vaxmart_build
from vaxmart.simulation.study import FileFormat, simulate_study

STRATA = 24  # 12 windows x 2 outcomes
DEAREST_NODES = 8
FIRST = "First build"
PARTS = ("first", "released", "second", "merged", "coxph", "lifelines")
ONE_WINDOW = {"based_on": "main", "windows": {"first": "2023-04", "last": "2023-04"}}


@dataclass(frozen=True)
class Workload:
    persons: int
    parts: tuple[str, ...]
    file_format: FileFormat = "csv.gz"
    regions: int = 5
    extra_covariates: int = 0
    flags: tuple[str, ...] = ()
    rounds: int = 1


WORKLOADS = {
    "small": Workload(31_000, ("first", "released"), rounds=3),
    "standard": Workload(1_000_000, PARTS, rounds=3),
    "wide": Workload(1_000_000, ("first", "released"), regions=100, extra_covariates=12, rounds=2),
    "network": Workload(14_000_000, PARTS[:4], "parquet", flags=("--memory-limit", "5GB")),
}


def simulated(workload: Workload, scale: float, cache: Path) -> Path:
    persons = round(workload.persons * scale)
    folder = cache / f"{persons}_{workload.file_format}_{workload.regions}_{workload.extra_covariates}"
    if not (folder / "study.yml").exists():
        simulate_study(
            folder,
            persons,
            1,
            file_format=workload.file_format,
            regions=workload.regions,
            extra_covariates=workload.extra_covariates,
        )
    return folder


def fresh_copy(study: Path, folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    shutil.copyfile(study / "study.yml", folder / "study.yml")
    (folder / "extracts").symlink_to(study.resolve() / "extracts")
    return folder


def row(name: str, what: str, seconds: float, memory: str = "", beside: str = "") -> None:
    print(f"| {name} | {what} | {seconds:.1f} s | {memory} | {beside} |", flush=True)


def run_workload(
    name: str, study: Path, parts: list[str], flags: tuple[str, ...], rounds: int, cache: Path
) -> None:
    """The builds take turns, and each one's quickest counts, since a busy host can only slow a build down."""
    folder = cache / "built"
    builds: dict[str, list[tuple[Measurement, str]]] = defaultdict(list)
    peer_rows = {}
    for number in range(rounds):
        for what, build in one_round(study, folder, parts, flags, cache):
            builds[what].append((build, where_the_time_goes(folder, build)))
            if what == FIRST and not number:
                peer_rows = {peer: peers.PEERS[peer](folder, cache) for peer in parts if peer in peers.PEERS}
    first = min(build.seconds for build, _ in builds[FIRST])
    for what, timed in builds.items():
        best, stages = min(timed, key=lambda pair: pair[0].seconds)
        each = ", ".join(f"{build.seconds:.0f}" for build, _ in timed)
        beside = (
            f"{best.seconds / first:.2f} of our first build; each round: {each} s. {stages}{best.caution}"
        )
        row(name, what, best.seconds, f"{best.peak_gb:.1f} GB", beside)
    for peer, (seconds, agreement) in peer_rows.items():
        ratio = f"{seconds * STRATA / builds[FIRST][0][0].seconds:.1f} times the build just before it; {agreement}"
        row(name, f"Peer `{peer}`, one stratum times {STRATA}", seconds * STRATA, beside=ratio)
    shutil.rmtree(folder)


def one_round(
    study: Path, folder: Path, parts: list[str], flags: tuple[str, ...], cache: Path
) -> Iterator[tuple[str, Measurement]]:
    """Each second build starts from the warehouse that the one before it left."""
    if "released" in parts:
        yield (
            "The released commit",
            measure(vaxmart_build(fresh_copy(study, folder), *flags), unpack_release(cache)),
        )
    yield FIRST, measure_build(fresh_copy(study, folder), *flags)
    if "second" not in parts:
        return
    settings = yaml.safe_load((folder / "study.yml").read_text())
    refitted = {"main": settings["analyses"]["main"] | {"ties": "breslow"}}
    changes: dict[str, Any] = {
        "Nothing changed": None,
        "Only `ties` changed": refitted,
        "One more analysis of one window": refitted | {"extra": ONE_WINDOW},
    }
    for what, analyses in changes.items():
        if analyses:
            (folder / "study.yml").write_text(yaml.safe_dump(settings | {"analyses": analyses}))
        (folder / "logs/dbt.log").write_text("")
        yield what, measure(vaxmart_build(folder, *flags))


def where_the_time_goes(folder: Path, build: Measurement) -> str:
    """dbt runs two nodes at a time, so its layers can add up to more than its stage."""
    ends = [int(second) for second in re.findall(r"(\d+) s  (?:Building|Writing|Done)", build.output)]
    if len(ends) < 3:
        return ""
    layers: defaultdict[str, float] = defaultdict(float)
    pattern = r"(?:OK created \w+ \w+ model (\w+)\.|PASS )(\w+).* in ([\d.]+)s\]"
    timed = re.findall(pattern, (folder / "logs/dbt.log").read_text())
    for schema, _, seconds in timed:
        layers[schema or "tests"] += float(seconds)
    dearest = sorted(timed, key=lambda node: -float(node[2]))[:DEAREST_NODES]
    nodes = ", ".join(f"{layer} {seconds:.0f}" for layer, seconds in layers.items())
    nodes += "; dearest: " + ", ".join(f"{name} {float(seconds):.0f}" for _, name, seconds in dearest)
    size = (folder / "warehouse.duckdb").stat().st_size / 1e9
    return f"Checks {ends[0]} s, dbt {ends[1] - ends[0]} ({nodes}), reports {ends[2] - ends[1]}; file {size:.2f} GB"


def reading_floor(study: Path) -> float:
    """DuckDB decoding every value of the extracts, and keeping none."""
    begun = time.perf_counter()
    for path in (study / "extracts").rglob("*.*"):
        is_parquet = path.suffix == ".parquet"
        table = duckdb.read_parquet(str(path)) if is_parquet else duckdb.read_csv(str(path), all_varchar=True)
        table.aggregate("bit_xor(hash(columns(*)))").fetchall()
    return time.perf_counter() - begun


def warm_up(cache: Path) -> None:
    """So that neither version pays for dbt's first parse."""
    study = simulated(WORKLOADS["small"], 0.1, cache)
    for environment in (None, unpack_release(cache)):
        measure(vaxmart_build(fresh_copy(study, cache / "built")), environment)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", help=f"default: {' '.join(WORKLOADS)}")
    parser.add_argument("--parts", nargs="+", choices=PARTS, help="default: those that suit each workload")
    parser.add_argument("--study", type=Path, help="a study of your own, in place of the small one")
    parser.add_argument("--scale", type=float, default=1.0, help="a share of the persons, for a quick trial")
    parser.add_argument("--rounds", type=int, help="default: three for the short workloads, down to one")
    parser.add_argument("--folder", type=Path, help="keep the simulated data here, and use them again")
    parser.add_argument("--prepare", action="store_true", help="only simulate and warm up, into --folder")
    parser.add_argument("--prepared", action="store_true", help="skip the warm-up, after --prepare")
    options = parser.parse_args()
    if unknown := set(options.workloads) - set(WORKLOADS):
        parser.error(f"no such workload: {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as temporary:
        cache = (options.folder or Path(temporary)).resolve()
        cache.mkdir(exist_ok=True)
        if not options.prepared:
            warm_up(cache)
        for name in options.workloads or WORKLOADS:
            workload = WORKLOADS[name]
            own = options.study if name == "small" else None
            study = own or simulated(workload, options.scale, cache)
            if options.prepare:
                continue
            if name != "small":
                row(name, "The floor: decoding the extracts once", reading_floor(study))
            parts = [part for part in workload.parts if part in (options.parts or PARTS)]
            run_workload(name, study, parts, workload.flags, options.rounds or workload.rounds, cache)


if __name__ == "__main__":
    main()
