-- One row per window, outcome, set of covariates, exposure level and run of days, with the persons at risk throughout.
-- With has_event, they have the event on last_day.
{{ config(materialized='view', tags='leaves_spark') }}
{% set columns = ['age_slice', 'pattern_id', 'changes', 'level_id', 'product', 'persons'] %}

with cases as (
    select * from {{ ref('int_grouped_splits') }}
    where pattern_id is not null and case_key is not null
)

{{ splits_by_outcome('cases', columns) }}

union all

-- Nearly all rows are of persons with no event, which only an outcome's last day with data can cut.
select
    splits.window_id,
    outcomes.outcome,
    {% for column in columns %}
        splits.{{ column }},
    {% endfor %}
    splits.is_entry,
    splits.is_first_in_level,
    splits.first_day,
    least(splits.last_day, outcomes.data_until) as last_day,
    false as has_event
from {{ ref('int_grouped_splits') }} as splits
inner join {{ ref('int_window_outcomes') }} as outcomes on splits.window_id = outcomes.window_id
where splits.pattern_id is not null
    and splits.case_key is null
    and splits.first_day <= coalesce(outcomes.data_until, {{ dusk() }})
