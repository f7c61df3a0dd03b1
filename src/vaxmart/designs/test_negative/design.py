"""The entry in the list of designs."""

from vaxmart.designs.design import Design
from vaxmart.designs.test_negative.disclosure import PatientsControl
from vaxmart.designs.test_negative.explanation import EXPLANATION, RECORDS
from vaxmart.designs.test_negative.exports import EXPORTS
from vaxmart.designs.test_negative.report.chapter import CaseControl
from vaxmart.designs.test_negative.settings import TestNegative
from vaxmart.designs.test_negative.starting import first_analysis

DESIGN = Design(
    protocols=(TestNegative,),
    chapter=CaseControl,
    control=PatientsControl,
    exports=EXPORTS,
    explanation=EXPLANATION,
    records=RECORDS,
    first_analysis=first_analysis,
)
