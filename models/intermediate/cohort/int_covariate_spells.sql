-- One row per cohort, person and run of days between the dates on which their covariates change.
-- `changes` sums the flags of the covariates that have changed. Persons with no such date have no rows.
{{ config(materialized='view') }}

with changes as (
    select
        cohorts.cohort_id,
        persons.person_key,
        covariates.change_flag,
        cast({{ covariate_value('persons.covariates', 'covariates.covariate') }} as date) as change_date
    from {{ ref('study_cohort_covariates') }} as covariates
    inner join {{ ref('study_cohorts') }} as cohorts on covariates.cohort_id = cohorts.cohort_id
    inner join {{ ref('stg_persons') }} as persons on cohorts.site = persons.site
    where covariates.change_flag is not null
),

steps as (
    select
        cohort_id,
        person_key,
        change_date as first_day,
        sum(change_flag) as flags
    from changes
    where change_date is not null
    group by cohort_id, person_key, change_date

    union all

    select distinct
        cohort_id,
        person_key,
        {{ dawn() }} as first_day,
        0 as flags
    from changes
    where change_date is not null
)

select
    cohort_id,
    person_key,
    first_day,
    coalesce(lead(first_day) over in_order - 1, {{ dusk() }}) as last_day,
    cast(sum(flags) over in_order as integer) as changes
from steps
window in_order as (partition by cohort_id, person_key order by first_day)
