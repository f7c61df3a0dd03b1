from vaxmart.designs.cohort.fits import fit_sites
from vaxmart.study.loading import current_study


def model(dbt, session):
    dbt.config(meta={"parts": "study_cohort_fit_parts", "part": "cohort_id"})  # as macros/parts.sql does
    dbt.ref("study_cohort_fit_parts")
    return fit_sites(
        current_study(),
        dbt.ref("study_cohort_analyses"),
        dbt.ref("int_risk_sets"),
        dbt.ref("int_pattern_values"),
        dbt.config.get("meta").get("last_kept", 0),
    )
