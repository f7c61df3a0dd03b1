-- One row per window, person and run of days in one exposure level, before any outcome cuts it short.
{{ config(materialized='view') }}

select
    follow_up.window_id,
    follow_up.person_key,
    follow_up.case_key,
    follow_up.age,
    follow_up.age_slice,
    follow_up.pattern_id,
    follow_up.previous_infection,
    follow_up.condition_risk,
    periods.changes,
    periods.level_id,
    periods.product,
    greatest(follow_up.entry_date, periods.first_day) as first_day,
    least(follow_up.exit_date, periods.last_day) as last_day,
    periods.first_day <= follow_up.entry_date as is_entry,
    coalesce(periods.previous_level_end < follow_up.entry_date, true) as is_first_in_level
from {{ ref('int_candidates') }} as follow_up
inner join {{ ref('int_status_periods') }} as periods
    on follow_up.cohort_id = periods.cohort_id
        and follow_up.person_key = periods.person_key
        and follow_up.entry_date <= periods.last_day
        and follow_up.exit_date >= periods.first_day
where follow_up.exclusion is null
