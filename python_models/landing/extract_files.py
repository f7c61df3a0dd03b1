from vaxmart.extracts.landing import extract_files
from vaxmart.study.loading import current_study


def model(dbt, session):
    return extract_files(current_study())
