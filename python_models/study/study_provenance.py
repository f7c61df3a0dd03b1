from vaxmart.pipeline.provenance import describe_run
from vaxmart.study.loading import current_study


def model(dbt, session):
    return describe_run(current_study())
