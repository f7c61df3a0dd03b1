from vaxmart.pipeline.quality.results import check_quality
from vaxmart.study.loading import current_study


def model(dbt, session):
    counted = dbt.ref("quality_findings").df()
    weekly = dbt.ref("quality_weekly_records").df()
    return check_quality(current_study(), counted, weekly, dbt.ref("extract_files").df())
