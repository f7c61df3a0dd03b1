"""The analysis that `vaxmart init` proposes."""

from collections.abc import Iterator
from datetime import date

from vaxmart.designs.starting import TO_DO, FoundExtracts


def first_analysis(found: FoundExtracts) -> Iterator[str]:
    if not {"site_estimates", "weekly_counts"} <= found.entities:
        return
    weeks = found.dates("weekly_counts", "week_start") or [date(2023, 10, 2), date(2024, 9, 23)]
    yield "  impact:"
    yield "    protocol: impact"
    yield "    effectiveness: pooled"
    yield f"    weeks: {{first: {min(weeks):%G-W%V}, last: {max(weeks):%G-W%V}}}  # {TO_DO} set the season's weeks"
