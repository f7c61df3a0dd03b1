"""What a user asks of Spark, and whether this machine can start it."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

from vaxmart.errors import BuildFailure, Refusal

OLDEST_JAVA = 17
_JAVA_ADVICE = (
    f"Install Java {OLDEST_JAVA} (Debian and Ubuntu: openjdk-{OLDEST_JAVA}-jre-headless) and put it on PATH or "
    "set JAVA_HOME, or build without `--engine spark`."
)

# The models' results depend on these, so they replace a cluster's defaults and cannot be set.
FIXED_SETTINGS = {
    "spark.sql.catalogImplementation": "in-memory",  # never a shared metastore, which may have a `staging` too
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.ansi.enabled": "false",  # as dbt-spark sets it
    "spark.sql.parquet.datetimeRebaseModeInRead": "CORRECTED",  # 0001-01-01 stands for "always"
    "spark.sql.parquet.datetimeRebaseModeInWrite": "CORRECTED",
    "spark.sql.parquet.int96RebaseModeInRead": "CORRECTED",
    "spark.sql.legacy.parquet.nanosAsLong": "true",
    "spark.sql.files.ignoreCorruptFiles": "false",
    "spark.sql.files.ignoreMissingFiles": "false",
}


@dataclass(frozen=True)
class SparkOptions:
    """With no master, Spark runs in local mode. The settings replace vaxmart's own."""

    master: str | None = None
    settings: dict[str, str] = field(default_factory=dict)


def read_options(master: str | None, assignments: Iterable[str]) -> SparkOptions:
    """From the command line's `--spark-master URL` and each `--spark-conf KEY=VALUE`."""
    settings = {}
    for position, assignment in enumerate(assignments, 1):
        key, equals, value = assignment.partition("=")
        if not equals or not re.fullmatch(r"spark\.\S+", key):  # not quoted back: it may hold a password
            raise Refusal(
                f"--spark-conf number {position}: write it as spark.KEY=VALUE, such as spark.executor.memory=8g"
            )
        if FIXED_SETTINGS.get(key, value) != value:
            raise Refusal(
                f"--spark-conf {key}: the results depend on its being {FIXED_SETTINGS[key]}; leave it out"
            )
        settings[key] = value
    named = settings.pop("spark.master", None)
    return SparkOptions(master or named, settings)


def check_folder(folder: Path) -> None:
    """Spark's tables go in the study's folder, and it reads their path as a pattern or as a list."""
    if special := re.search(
        r"[\[\]{}*?\\,:]", folder.resolve().as_posix().removeprefix(folder.resolve().drive)
    ):
        raise Refusal(
            f"{folder.resolve()}: Spark cannot keep tables in a folder whose path has `{special[0]}`. "
            "Rename or move the study's folder."
        )


def check_installation() -> None:
    """Say what is missing before the extracts are read."""
    problems = [problem for problem in (_missing_packages(), _unusable_java()) if problem]
    if problems:
        raise BuildFailure("\n".join(problems))


def _missing_packages() -> str | None:
    modules = {"pyspark": "pyspark", "dbt-spark": "dbt.include.spark"}
    missing = " and ".join(package for package, module in modules.items() if not find_spec(module))
    return (
        f"`--engine spark` needs {missing}. In a checkout, run `pip install '.[spark]'`." if missing else None
    )


def _unusable_java() -> str | None:
    home = os.environ.get("JAVA_HOME")  # Spark prefers it to PATH
    java = shutil.which("java", path=Path(home, "bin") if home else None)
    if java is None:
        place = f"JAVA_HOME ({home}) has no bin/java" if home else "there is no `java` on PATH"
        return f"`--engine spark` needs Java, but {place}. {_JAVA_ADVICE}"
    banner = subprocess.run([java, "-version"], capture_output=True, text=True, errors="replace").stderr
    version = re.search(r'version "(?:1\.)?(\d+)', banner)
    if version is None or int(version[1]) < OLDEST_JAVA:
        found = f"is Java {version[1]}" if version else "does not run"
        return f"`--engine spark` needs Java {OLDEST_JAVA} or later, but {java} {found}. {_JAVA_ADVICE}"
    return None
