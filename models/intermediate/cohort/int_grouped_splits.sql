-- The splits, counted once for all outcomes. Cases stay apart, since each outcome cuts their splits differently.
-- Making the splits is the dearest step of a build, so the same pass counts them in two ways: by pattern_id for the
-- risk sets, and by product_history for int_product_days.
{% set by_pattern = 'pattern_id, changes, product, is_entry, is_first_in_level, case_left_level_on' %}

with splits as (
    select
        *,
        -- No outcome cuts the other splits, so by product their dates do not matter: n days count as n persons on one.
        case when case_key is not null or last_day > complete_until then first_day end as cut_first_day,
        case when case_key is not null or last_day > complete_until then last_day end as cut_last_day
    from {{ ref('int_status_splits') }}
    where {{ not_kept('study_cohort_parts', 'window_id') }}
)

select
    window_id,
    case_key,
    age_slice,
    level_id,
    {{ by_pattern }},
    product_history,
    coalesce(first_day, cut_first_day, {{ dawn() }}) as first_day,
    coalesce(last_day, cut_last_day, {{ dawn() }}) as last_day,
    -- One sum of doubles serves both ways. It is exact, and takes half the memory of a count and a sum of integers.
    cast(
        sum(cast({{ days_between('first_day', 'last_day') }} + 1 as double))
        / coalesce({{ days_between('coalesce(first_day, cut_first_day)', 'coalesce(last_day, cut_last_day)') }} + 1, 1)
        as bigint
    ) as persons
from splits
group by
    grouping sets (
        (window_id, case_key, age_slice, level_id, {{ by_pattern }}, first_day, last_day),
        (window_id, case_key, age_slice, level_id, product_history, cut_first_day, cut_last_day)
    )
order by window_id  -- the fits read one window at a time
