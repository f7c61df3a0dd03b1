"""Tests marked `spark` are skipped, with the reason, where Spark cannot start."""

import pytest

from vaxmart.errors import BuildFailure
from vaxmart.spark.options import SparkOptions, check_installation


@pytest.fixture(scope="session")
def small_spark():
    """Options for tiny data, on which Java's optimising compiler costs more than it saves."""
    try:
        check_installation()
    except BuildFailure as missing:
        pytest.skip(str(missing))
    return SparkOptions(
        "local[1]",
        {
            "spark.driver.memory": "1g",
            "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=256m",
            "spark.sql.shuffle.partitions": "2",
        },
    )
