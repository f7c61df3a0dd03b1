"""The entry in the list of designs."""

from vaxmart.designs.design import Design
from vaxmart.designs.impact.disclosure.control import ImpactControl
from vaxmart.designs.impact.report.chapter import ImpactChapter
from vaxmart.designs.impact.settings import ImpactAnalysis
from vaxmart.designs.impact.starting import first_analysis

DESIGN = Design(
    protocols=(ImpactAnalysis,), chapter=ImpactChapter, control=ImpactControl, first_analysis=first_analysis
)
