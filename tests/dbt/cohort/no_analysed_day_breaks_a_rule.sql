-- Works out again, from the staged records, the days on which a person may not be followed.
with cohorts as (select * from {{ ref('study_cohorts') }}),

doses as (
    select
        cohorts.*,
        doses.person_key,
        doses.vaccination_date,
        doses.booster_number,
        doses.is_approved,
        {{ days_between('doses.previous_date', 'doses.vaccination_date') }} as days_since_previous_dose
    from {{ ref('int_doses') }} as doses
    inner join cohorts on doses.site = cohorts.site
),

forbidden as (
    select
        cohort_id,
        person_key,
        'after a dose that breaks the schedule' as rule,
        vaccination_date as first_day,
        {{ dusk() }} as last_day
    from doses
    where not is_approved
        or booster_number > max_boosters
        or days_since_previous_dose
        < case when booster_number = 0 then min_primary_interval else min_booster_interval end

    union all

    select
        cohort_id,
        person_key,
        'too soon after the dose that gives entry' as rule,
        {{ dawn() }} as first_day,
        vaccination_date + entry_days - 1 as last_day
    from doses
    where booster_number = entry_booster_number and vaccination_date + entry_days > doses.first_day

    union all

    select
        cohort_id,
        person_key,
        'an early vaccinee' as rule,
        {{ dawn() }} as first_day,
        {{ dusk() }} as last_day
    from {{ ref('int_early_vaccinees') }}

    union all

    select
        cohorts.cohort_id,
        persons.person_key,
        'an excluded record, or in a nursing home' as rule,
        {{ dawn() }} as first_day,
        {{ dusk() }} as last_day
    from {{ ref('stg_persons') }} as persons
    inner join cohorts on persons.site = cohorts.site
    where persons.exclusion is not null or (persons.nursing_home and cohorts.excludes_nursing_homes)

    union all

    select
        cohorts.cohort_id,
        deaths.person_key,
        'after death' as rule,
        deaths.death_date + 1 as first_day,
        {{ dusk() }} as last_day
    from {{ ref('stg_deaths') }} as deaths
    inner join cohorts on deaths.site = cohorts.site
    where deaths.set_aside is null and deaths.death_date < cohorts.last_day
)

select
    follow_up.window_id,
    forbidden.rule,
    count(*) as persons
from {{ ref('int_candidates') }} as follow_up
inner join forbidden on follow_up.cohort_id = forbidden.cohort_id and follow_up.person_key = forbidden.person_key
where follow_up.exclusion is null
    and follow_up.entry_date <= forbidden.last_day
    and follow_up.exit_date >= forbidden.first_day
group by follow_up.window_id, forbidden.rule
