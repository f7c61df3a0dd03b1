-- One row per window and eligible person, from entry to exit, before any outcome cuts it short.
-- case_key is the person's key if they have an event of any outcome in the window.
{{ config(materialized='view') }}

with cases as (
    select distinct
        window_id,
        person_key
    from {{ ref('int_window_events') }}
)

select
    candidates.cohort_id,
    candidates.window_id,
    candidates.person_key,
    cases.person_key as case_key,
    candidates.age,
    candidates.age_slice,
    candidates.pattern_id,
    candidates.previous_infection,
    candidates.condition_risk,
    candidates.entry_date as first_day,
    candidates.exit_date as last_day
from {{ ref('int_candidates') }} as candidates
left join cases on candidates.window_id = cases.window_id and candidates.person_key = cases.person_key
where candidates.exclusion is null
