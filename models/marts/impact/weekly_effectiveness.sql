-- One row per curve and week.
with weeks as (select unnest(weekly_effectiveness, recursive := true) from {{ ref('impact_results') }})

select
    analysis,
    site,
    outcome,
    age_group,
    week_start,
    decay,
    ve,
    ve_lower,
    ve_upper,
    flags,
    reason
from weeks
