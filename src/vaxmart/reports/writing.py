"""Writing every report."""

from pathlib import Path

import duckdb

from vaxmart.exchange.safe_marts import SafeMarts
from vaxmart.reports.quality import write_quality_report
from vaxmart.reports.results.writing import write_results_report


def write_reports(warehouse: duckdb.DuckDBPyConnection, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    marts = SafeMarts(warehouse)
    write_quality_report(marts, folder)
    write_results_report(marts, folder)
