"""What a build shows in the terminal: its stages, then a summary."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console

from vaxmart.warehouse.build import REPORTS_FOLDER
from vaxmart.warehouse.dbt_run import Progress
from vaxmart.warehouse.opening import WAREHOUSE_FILE, open_warehouse

STAGES = {
    "simulating": "Simulating the extracts",
    "checking": "Checking the study and its extracts",
    "waiting": "Waiting for another build of this study",
    "starting": "Starting dbt",
    "landing": "Reading the extracts",
    "staging": "Cleaning the records",
    "intermediate": "Applying the protocols' rules",
    "estimates": "Fitting the models",
    "reports": "Writing the reports",
}


@contextmanager
def stage_progress() -> Iterator[Progress]:
    """Prints each stage as it first begins, and keeps a spinner on the current one in a terminal."""
    console, begun, seen = Console(stderr=True, highlight=False), time.monotonic(), set()

    with console.status("") as spinner:

        def show(stage: str) -> None:
            if stage in STAGES:
                spinner.update(STAGES[stage])
                if stage not in seen:
                    console.print(f"[dim]{time.monotonic() - begun:5.0f} s[/dim]  {STAGES[stage]}")
                    seen.add(stage)

        yield show
    console.print(f"[dim]{time.monotonic() - begun:5.0f} s[/dim]  Done")


def print_summary(folder: Path) -> None:
    """The marts that have rows, and where everything is."""
    with open_warehouse(folder) as warehouse:
        marts = warehouse.sql(
            "select table_name, estimated_size from duckdb_tables()"
            " where schema_name = 'marts' and estimated_size > 0 order by table_name"
        ).fetchall()
    print("Marts:    ", ", ".join(f"{name} ({rows:,})" for name, rows in marts))
    print_locations(folder)


def print_locations(folder: Path) -> None:
    print("Warehouse:", folder / WAREHOUSE_FILE)
    for page in sorted((folder / REPORTS_FOLDER).glob("*.html")):
        print("Report:   ", page)
