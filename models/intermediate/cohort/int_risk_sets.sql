-- One row per window, outcome, set of covariates, exposure level and run of days, with the persons at risk throughout.
-- With has_event, they have the event on last_day.
{{ config(materialized='view', tags='leaves_spark') }}

with grouped_splits as (
    select * from {{ ref('int_grouped_splits') }}
    where pattern_id is not null
)

{{ splits_by_outcome('grouped_splits', ['age_slice', 'pattern_id', 'changes', 'level_id', 'product', 'persons']) }}
