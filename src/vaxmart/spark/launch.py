"""Starting the subprocess that runs dbt on both engines."""

import json
from dataclasses import asdict
from functools import partial
from pathlib import Path

from vaxmart.settings.study import Study
from vaxmart.spark.options import SparkOptions, check_folder, check_installation
from vaxmart.warehouse.dbt_run import (
    Engine,
    Preparation,
    Resources,
    cached_parse,
    dbt_environment,
    run_dbt,
    run_process,
)

REQUEST_VARIABLE = "VAXMART_SPARK_REQUEST"


def spark_engine(folder: Path, options: SparkOptions) -> Engine:
    """For `build_study`. What Spark lacks is said now, before the extracts are read."""
    check_installation()
    check_folder(folder)
    return partial(_run_with_spark, options)


def _run_with_spark(
    options: SparkOptions, study: Study, workspace: Path, resources: Resources, prepare: Preparation
) -> None:
    """As `run_dbt`. A study that reads no registry has nothing for Spark to do."""
    if "registry" not in study.branches():
        run_dbt(study, workspace, resources, prepare)
        return
    environment = dbt_environment(study, workspace, resources)
    environment[REQUEST_VARIABLE] = json.dumps({"options": asdict(options), "resources": asdict(resources)})
    with cached_parse(workspace), cached_parse(workspace, "spark"):
        run_process(["vaxmart.spark.process"], workspace, environment, prepare)
