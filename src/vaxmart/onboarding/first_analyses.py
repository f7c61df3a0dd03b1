"""The analyses with which a proposed study.yml starts: those that its extracts allow, over their dates."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import partial

from vaxmart.designs.starting import FoundExtracts
from vaxmart.extracts.values.catalogue import OTHER_DISEASE
from vaxmart.extracts.values.products import ProductNames
from vaxmart.onboarding.columns import loosely_read_date
from vaxmart.onboarding.proposal import Proposal, codes_of
from vaxmart.study.designs import DESIGNS


def first_analyses(proposal: Proposal) -> Iterator[str]:
    """Where nothing suits, they are those of a registry whose persons are still to come."""
    codes = (code for part in proposal.of("vaccinations") for code in codes_of(part, "product"))
    products = {
        product for product in map(ProductNames({}).find, codes) if product and product != OTHER_DISEASE
    }
    found = FoundExtracts(proposal.entities, proposal.has_site_exports, products, partial(_dates, proposal))
    analyses = _proposed(found)
    if "identities" in found.entities:
        yield from ("linkage: {}  # links the records in `identities`", "")
    elif not analyses:
        analyses = _proposed(replace(found, entities={*found.entities, "persons"}))
    yield from ["analyses:", *analyses] if analyses else []


def _proposed(found: FoundExtracts) -> list[str]:
    return [line for design in DESIGNS for line in design.first_analysis(found)]


def _dates(proposal: Proposal, entity: str, name: str) -> list[date]:
    """The sampled dates that fall in the years of vaccination."""
    columns = [part.columns[name][0] for part in proposal.of(entity) if name in part.columns]
    columns += proposal.layout.dates(entity) if proposal.layout else []
    days = (loosely_read_date(text) for column in columns for text in column.values.elements())
    return [day for day in days if day and date(2021, 1, 1) <= day <= date.today()]
