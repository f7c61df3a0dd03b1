from vaxmart.pipeline.pooling.definitions import definition_differences
from vaxmart.study.loading import current_study


def model(dbt, session):
    return definition_differences(current_study())
