"""The entry in the list of designs."""

from vaxmart.designs.cohort.disclosure.control import CohortControl
from vaxmart.designs.cohort.disclosure.exports import EXPORTS
from vaxmart.designs.cohort.explanation import EXPLANATION
from vaxmart.designs.cohort.report.chapter import CohortEffectiveness
from vaxmart.designs.cohort.settings import BoosterCohort, PrimaryCohort, SeasonalCohort
from vaxmart.designs.cohort.starting import first_analysis
from vaxmart.designs.design import Design

DESIGN = Design(
    protocols=(BoosterCohort, PrimaryCohort, SeasonalCohort),
    chapter=CohortEffectiveness,
    control=CohortControl,
    exports=EXPORTS,
    explanation=EXPLANATION,
    first_analysis=first_analysis,
)
