-- One row per window and first reason for exclusion, with its persons. `analysed` is those with no such reason.
{{ config(tags='leaves_spark') }}

with candidates as (
    select
        window_id,
        coalesce(exclusion, 'analysed') as step,
        count(*) as persons
    from {{ ref('int_candidates') }}
    group by all
),

registered as (
    select
        site,
        count(*) as persons
    from {{ ref('stg_persons') }}
    group by site
)

select
    window_id,
    step,
    persons
from candidates

union all

select
    windows.window_id,
    'registered' as step,
    registered.persons
from {{ ref('study_cohort_windows') }} as windows
inner join {{ ref('study_cohorts') }} as cohorts on windows.cohort_id = cohorts.cohort_id
inner join registered on cohorts.site = registered.site
