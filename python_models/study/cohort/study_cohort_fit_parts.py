from vaxmart.designs.cohort.fits import fit_parts
from vaxmart.study.loading import current_study


def model(dbt, session):
    return fit_parts(current_study(), dbt.ref("study_cohort_analyses"))
