-- One row per window and first reason for exclusion, with its persons. The reason is null for those who are followed.
{{ config(materialized='view', tags='leaves_spark') }}

select
    window_id,
    exclusion,
    cast(sum(persons) as bigint) as persons
from {{ ref('int_candidate_counts') }}
group by all
