-- One row per window, eligible person and run of days in one exposure level, before any outcome cuts it short.
-- Periods meet persons before they meet windows, so that the largest join streams past a tiny table.
{{ config(materialized='view') }}

with timelines as (
    select
        members.*,
        periods.level_id,
        periods.product,
        periods.changes,
        greatest(periods.first_day, members.eligible_from) as period_start,
        least(periods.last_day, members.followed_until) as period_end,
        periods.previous_level_end
    from {{ ref('int_status_periods') }} as periods
    inner join {{ ref('int_cohort_members') }} as members
        on periods.cohort_id = members.cohort_id and periods.person_key = members.person_key
    where periods.first_day <= members.followed_until and periods.last_day >= members.eligible_from
),

overlapping as (
    {{ in_windows(
        'timelines', 'members.period_start <= windows.window_end and members.period_end >= windows.first_day'
    ) }}
)

select
    window_id,
    person_key,
    case_key,
    age,
    age_slice,
    pattern_id,
    changes,
    level_id,
    product,
    product_history,
    complete_until,
    greatest(entry_date, period_start) as first_day,
    least(exit_date, period_end) as last_day,
    period_start <= entry_date as is_entry,
    coalesce(previous_level_end < entry_date, true) as is_first_in_level,
    case when case_key is not null then previous_level_end end as case_left_level_on
from overlapping
