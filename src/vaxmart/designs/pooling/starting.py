"""The analysis that `vaxmart init` proposes."""

from collections.abc import Iterator

from vaxmart.designs.starting import FoundExtracts


def first_analysis(found: FoundExtracts) -> Iterator[str]:
    if "site_estimates" in found.entities or found.has_site_exports:
        yield "  pooled:"
        yield "    protocol: pooling"
        yield "    # from: main  # the sites' name for their analysis"
