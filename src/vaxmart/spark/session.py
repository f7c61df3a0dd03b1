"""The Spark session of one build. dbt-spark finds it running and uses it."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from vaxmart.errors import BuildFailure
from vaxmart.spark.options import FIXED_SETTINGS, SparkOptions
from vaxmart.warehouse.dbt_run import Resources

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

LOOPBACK = "127.0.0.1"
DRIVER_MEMORY = "4g"
RECORDS_PER_PARTITION = 500_000


class StartFailure(BuildFailure):
    """Spark did not start. Java may have printed the cause and raised nothing."""


def session_settings(
    options: SparkOptions, resources: Resources, folder: Path, records: int
) -> dict[str, str]:
    """`folder` takes the tables, and the spills of a Spark on this machine. `records` is the extracts' size."""
    cores = resources.threads or os.cpu_count() or 1
    master = options.master or f"local[{resources.threads or '*'}]"
    defaults = {
        "spark.master": master,
        "spark.app.name": "vaxmart",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.driver.memory": _java_size(resources.memory_limit)
        if resources.memory_limit
        else DRIVER_MEMORY,
        "spark.sql.warehouse.dir": f"file:{folder / 'tables'}",
        "spark.sql.shuffle.partitions": str(max(cores, records // RECORDS_PER_PARTITION)),
        "spark.sql.broadcastTimeout": "-1",
    }
    if master.startswith("local"):
        defaults |= {
            "spark.driver.host": LOOPBACK,
            "spark.driver.bindAddress": LOOPBACK,
            "spark.local.dir": str(folder / "spill"),
        }
    return defaults | options.settings | FIXED_SETTINGS


@contextmanager
def spark_session(settings: dict[str, str]) -> Iterator["SparkSession"]:
    from pyspark.sql import SparkSession

    if settings["spark.master"].startswith("local"):
        os.environ.setdefault("SPARK_LOCAL_IP", LOOPBACK)
    try:
        spark = SparkSession.builder.config(map=dict(settings)).getOrCreate()
    except Exception as error:
        raise StartFailure(
            f"Spark did not start with the master {settings['spark.master']}. "
            f"Check --spark-master, --spark-conf and --memory-limit. {first_cause(error)}"
        ) from None
    try:
        yield spark
    finally:
        if not settings["spark.sql.warehouse.dir"].startswith("file:"):  # else they go with the workspace
            _drop_tables(spark)
        spark.stop()


def first_cause(error: Exception | str) -> str:
    """A Java error without its stack."""
    return re.split(r"\n\s+at |\n\s*JVM stacktrace", str(error))[0].strip()


def _drop_tables(spark: "SparkSession") -> None:
    for (schema,) in spark.sql("show schemas").collect():
        if schema != "default":
            spark.sql(f"drop schema {schema} cascade")


def _java_size(size: str) -> str:
    """DuckDB's 1.5GB or 2GiB as Java's megabytes."""
    [(number, unit, binary)] = re.findall(r"([\d.]+) ?([MGT])(I?)B", size.upper())
    size_bytes = float(number) * (1024 if binary else 1000) ** ("MGT".index(unit) + 2)
    return f"{int(size_bytes / 2**20)}m"
