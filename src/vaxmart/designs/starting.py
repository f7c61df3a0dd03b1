"""What `vaxmart init` tells each design of the extracts, so that it can propose a first analysis."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

TO_DO = "TO DO:"


@dataclass(frozen=True)
class FoundExtracts:
    entities: set[str]
    has_site_exports: bool
    products: set[str]
    """The known products among the doses."""
    dates: Callable[[str, str], list[date]]
    """A sample of an entity's column, within the years of vaccination."""


FirstAnalysis = Callable[[FoundExtracts], Iterable[str]]
"""Lines to go under `analyses:`, or none where the extracts do not suit the design."""
