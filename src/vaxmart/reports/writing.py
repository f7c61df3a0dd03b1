"""Writing every report."""

from importlib import import_module
from pathlib import Path

import duckdb

from vaxmart.disclosure.metadata import mart_metadata
from vaxmart.pages.drawing.process import Draw, draw_here
from vaxmart.reports.headlines import Headline, headlines
from vaxmart.reports.quality import write_quality_report
from vaxmart.reports.results.writing import write_results_report
from vaxmart.study.opening import safe_marts


def load_libraries() -> None:
    """Those that only the reports need. A build calls this on the side, while it waits for dbt."""
    for module in ("scipy.optimize", "scipy.sparse.linalg"):
        import_module(module)
    mart_metadata()


def write_reports(
    warehouse: duckdb.DuckDBPyConnection, folder: Path, draw: Draw = draw_here
) -> list[Headline]:
    """Returns what the results lead with."""
    folder.mkdir(parents=True, exist_ok=True)
    marts = safe_marts(warehouse)
    write_quality_report(marts, folder)
    write_results_report(marts, folder, draw)
    return list(headlines(marts))
