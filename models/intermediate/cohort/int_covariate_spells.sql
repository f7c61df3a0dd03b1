-- One row per cohort, person and run of days between the dates on which their covariates change.
-- `changes` sums the flags of the covariates that have changed. Persons with no such date have no rows.
-- It is a table because person_time_splits reads it, and DuckDB 1.0 looks up a map in another way.
with seasons as (
    select
        covariates.cohort_id,
        cohorts.site,
        covariates.change_flag,
        covariates.season_start,
        {{ each_item('covariates.dose_pathogens') }} as pathogen
    from {{ ref('study_cohort_covariates') }} as covariates
    inner join {{ ref('study_cohorts') }} as cohorts on covariates.cohort_id = cohorts.cohort_id
),

changes as (
    select
        cohorts.cohort_id,
        persons.person_key,
        covariates.change_flag,
        cast({{ covariate_value('persons.covariates', 'covariates.covariate') }} as date) as change_date
    from {{ ref('study_cohort_covariates') }} as covariates
    inner join {{ ref('study_cohorts') }} as cohorts on covariates.cohort_id = cohorts.cohort_id
    inner join {{ ref('stg_persons') }} as persons on cohorts.site = persons.site
    where covariates.change_flag is not null and covariates.season_start is null

    union all

    select
        seasons.cohort_id,
        doses.person_key,
        seasons.change_flag,
        min(doses.vaccination_date) as change_date
    from {{ ref('stg_vaccinations') }} as doses
    inner join seasons on doses.site = seasons.site and coalesce(doses.pathogen, 'other') = seasons.pathogen
    where doses.vaccination_date >= seasons.season_start
        and coalesce(doses.set_aside, 'other_disease') = 'other_disease'
    group by seasons.cohort_id, doses.person_key, seasons.change_flag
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
