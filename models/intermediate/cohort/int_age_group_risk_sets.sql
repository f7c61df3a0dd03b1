-- The risk sets, once for each age group that holds them, with their person-days and events.
{{ config(materialized='view') }}

select
    risk_sets.*,
    windows.cohort_id,
    age_groups.age_group,
    cast(risk_sets.persons as bigint) * ({{ days_between('risk_sets.first_day', 'risk_sets.last_day') }} + 1)
        as person_days,
    case when risk_sets.has_event then risk_sets.persons else 0 end as events
from {{ ref('int_risk_sets') }} as risk_sets
inner join {{ ref('study_cohort_windows') }} as windows on risk_sets.window_id = windows.window_id
inner join {{ ref('study_cohort_age_groups') }} as age_groups
    on windows.cohort_id = age_groups.cohort_id
        and risk_sets.age_slice between age_groups.youngest and age_groups.oldest
