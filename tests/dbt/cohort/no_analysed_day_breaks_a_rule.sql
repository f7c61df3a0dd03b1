-- Works out again, from the staged records and the settings alone, the days on which a person may not be followed.
-- It waits for the splits, so as to run beside the fits, which leave a core free.
-- depends_on: {{ ref('int_product_days') }}, {{ ref('int_risk_sets') }}
with cohorts as (
    select * from {{ ref('study_cohorts') }}
    where {{ not_kept('study_cohort_parts', 'cohort_id') }}
),

-- Only numbers are sorted, since this is the dearest step of the test.
scheduled as (
    select
        cohorts.cohort_id,
        doses.person_key,
        doses.vaccination_date,
        coalesce(products.approved, false) as is_approved,
        row_number() over in_order - first_value(coalesce(products.primary_doses, 2)) over in_order as boosters,
        lag(doses.vaccination_date) over in_order as previous_date
    from {{ ref('stg_vaccinations') }} as doses
    inner join cohorts on doses.site = cohorts.site and doses.pathogen = cohorts.pathogen
    inner join {{ ref('study_pathogens') }} as pathogens on doses.pathogen = pathogens.pathogen
    left join {{ ref('study_products') }} as products on doses.product = products.product
    where pathogens.has_schedule and doses.set_aside is null and doses.vaccination_date is not null
    window in_order as (partition by doses.person_key, cohorts.cohort_id order by doses.vaccination_date)
),

judged as (
    select
        scheduled.cohort_id,
        scheduled.person_key,
        scheduled.vaccination_date,
        cohorts.excludes_early_vaccinees and scheduled.previous_date is null as may_be_early,
        not scheduled.is_approved
        or scheduled.boosters > cohorts.max_boosters
        or {{ days_between('scheduled.previous_date', 'scheduled.vaccination_date') }}
        < if(scheduled.boosters = 0, cohorts.min_primary_interval, cohorts.min_booster_interval) as breaks_the_schedule,
        scheduled.boosters = cohorts.entry_booster_number
        and scheduled.vaccination_date + cohorts.entry_days > cohorts.first_day as delays_entry,
        scheduled.vaccination_date + cohorts.entry_days as entry_date
    from scheduled
    inner join cohorts on scheduled.cohort_id = cohorts.cohort_id
),

noteworthy as (
    select * from judged
    where may_be_early or breaks_the_schedule or delays_entry
),

first_doses as (
    select
        doses.cohort_id,
        doses.person_key,
        doses.vaccination_date,
        cohorts.early_vaccinee_percent,
        {{ years_between(birth_number('persons', 'cohorts.by_birth_year'), date_number('doses.vaccination_date')) }}
            as age
    from noteworthy as doses
    inner join {{ ref('stg_persons') }} as persons on doses.person_key = persons.person_key
    inner join cohorts on doses.cohort_id = cohorts.cohort_id
    where doses.may_be_early
),

-- For each day, the share of the age group's first doses that were given up to and on it.
uptake as (
    select
        cohort_id,
        floor(age / 5) as age_band,
        vaccination_date,
        sum(count(*)) over (partition by cohort_id, floor(age / 5) order by vaccination_date) as so_far,
        sum(count(*)) over (partition by cohort_id, floor(age / 5)) as in_all
    from first_doses
    group by cohort_id, floor(age / 5), vaccination_date
),

forbidden as (
    select
        cohort_id,
        person_key,
        if(breaks_the_schedule, 'after a dose that breaks the schedule', 'too soon after the dose that gives entry')
            as rule,
        if(delays_entry, {{ dawn() }}, vaccination_date) as first_day,
        if(breaks_the_schedule, {{ dusk() }}, entry_date - 1) as last_day
    from noteworthy
    where breaks_the_schedule or delays_entry

    union all

    select
        cohorts.cohort_id,
        doses.person_key,
        'a dose with no possible date, or in the wash-out' as rule,
        {{ dawn() }} as first_day,
        {{ dusk() }} as last_day
    from {{ ref('stg_vaccinations') }} as doses
    inner join cohorts on doses.site = cohorts.site and doses.pathogen = cohorts.pathogen
    where doses.set_aside is null
        and (
            doses.vaccination_date < cohorts.earliest_dose_date
            or doses.vaccination_date is null
            or doses.vaccination_date between cohorts.dose_washout_start and cohorts.campaign_start - 1
        )

    union all

    select
        cohorts.cohort_id,
        tests.person_key,
        'a positive test in the wash-out' as rule,
        {{ dawn() }} as first_day,
        {{ dusk() }} as last_day
    from {{ ref('stg_lab_tests') }} as tests
    inner join cohorts on tests.site = cohorts.site and tests.pathogen = cohorts.pathogen
    where tests.set_aside is null
        and tests.result = 'positive'
        and tests.test_date between cohorts.washout_start and cohorts.campaign_start - 1

    union all

    select
        first_doses.cohort_id,
        first_doses.person_key,
        'an early vaccinee' as rule,
        {{ dawn() }} as first_day,
        {{ dusk() }} as last_day
    from first_doses
    inner join uptake
        on first_doses.cohort_id = uptake.cohort_id
            and floor(first_doses.age / 5) = uptake.age_band
            and first_doses.vaccination_date = uptake.vaccination_date
    left join {{ ref('study_cohort_ages') }} as ages
        on first_doses.cohort_id = ages.cohort_id and first_doses.age = ages.age
    where first_doses.vaccination_date < ages.recommended_start
        or 100 * uptake.so_far < first_doses.early_vaccinee_percent * uptake.in_all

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
),

suspects as (
    select
        members.*,
        forbidden.rule,
        forbidden.first_day as forbidden_from,
        forbidden.last_day as forbidden_until
    from {{ ref('int_cohort_members') }} as members
    inner join forbidden on members.cohort_id = forbidden.cohort_id and members.person_key = forbidden.person_key
),

followed as (
    {{ in_windows('suspects', followed_while='true') }}
)

select
    window_id,
    rule,
    count(*) as persons
from followed
where entry_date <= forbidden_until and exit_date >= forbidden_from
group by window_id, rule
