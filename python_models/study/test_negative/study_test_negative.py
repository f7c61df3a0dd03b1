from vaxmart.pipeline.test_negative.settings import settings_table
from vaxmart.study.loading import current_study


def model(dbt, session):
    return settings_table(current_study())
