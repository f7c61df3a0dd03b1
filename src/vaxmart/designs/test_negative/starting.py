"""The analysis that `vaxmart init` proposes."""

import re
from collections.abc import Iterator
from datetime import date

from vaxmart.designs.starting import TO_DO, FoundExtracts

_ANTIGENS = {2022: "BA|BIV", 2023: "XBB", 2024: "JN|KP", 2025: "LP", 2026: "XFG"}  # by a season's first year


def first_analysis(found: FoundExtracts) -> Iterator[str]:
    if "sari_patients" not in found.entities:
        return
    onset = min(found.dates("sari_patients", "onset_date"), default=date(2023, 10, 1))
    season = onset.year - (onset.month < 7)
    products = sorted(code for code in found.products if re.search(_ANTIGENS.get(season, ""), code))
    yield "  test_negative:"
    yield "    protocol: test_negative"
    yield f"    season_start: {season}-09-01  # {TO_DO} set the season's start and its products"
    yield f"    products: [{', '.join(products or ['COMXBB'])}]"
