-- One row per window, outcome, set of covariates, exposure level and run of days, with the number at risk throughout.
-- Events fall on last_day. Splits are grouped once for all outcomes: only the cases are kept apart until they are cut.
{{ config(tags='leaves_spark') }}
{% set keys = [
    'age_slice', 'pattern_id', 'previous_infection', 'condition_risk', 'changes', 'level_id', 'product',
    'is_entry', 'is_first_in_level'
] %}

with grouped as (
    select
        window_id,
        case_key,
        {{ keys | join(', ') }},
        first_day,
        last_day,
        cast(count(*) as integer) as persons
    from {{ ref('int_status_splits') }}
    group by all
)

{{ splits_by_outcome('grouped', keys + ['persons']) }}
