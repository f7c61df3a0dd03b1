"""The dbt-duckdb plugin: checks the study before a bare `dbt build`, and applies the resource limits."""

import os
from pathlib import Path
from typing import Any

from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.flags import get_flags
from dbt_common.exceptions import DbtRuntimeError

from vaxmart.errors import Refusal
from vaxmart.study.loading import SAMPLE_FOLDER, STUDY_FILE, STUDY_VARIABLE, current_study
from vaxmart.warehouse.dbt_run import INPUTS_FILE, MEMORY_VARIABLE, THREADS_VARIABLE, WAREHOUSE_VARIABLE
from vaxmart.warehouse.inputs import Inputs

SAMPLE_PERSONS = 20_000


class Plugin(BasePlugin):
    def initialize(self, plugin_config: dict[str, Any]) -> None:
        if os.environ.get(WAREHOUSE_VARIABLE):  # `vaxmart build` does the checks
            self._inputs = Path(INPUTS_FILE).read_text(encoding="utf-8") if Path(INPUTS_FILE).exists() else ""
            return
        if not os.environ.get(STUDY_VARIABLE) and not (SAMPLE_FOLDER / STUDY_FILE).exists():
            from vaxmart.simulation.study import simulate_study

            simulate_study(SAMPLE_FOLDER, SAMPLE_PERSONS, seed=1)
        from vaxmart.warehouse.in_place import prepare_in_place

        try:
            prepare_in_place(current_study(), runs_models=get_flags().WHICH in ("build", "run"))
        except Refusal as refusal:
            raise DbtRuntimeError(str(refusal)) from None
        self._inputs = str(Inputs.of(current_study()))

    def configure_cursor(self, cursor: Any) -> None:
        cursor.execute(f"set variable inputs = '{self._inputs}'")  # see macros/build_state.sql

    def update_connection_config(self, creds: Any, config: dict[str, Any]) -> None:
        for setting, variable in (("threads", THREADS_VARIABLE), ("memory_limit", MEMORY_VARIABLE)):
            if value := os.environ.get(variable):
                config[setting] = value
