-- One row per cohort, person and run of baselines in one stay and pattern:
-- all that eligibility and follow-up need, whatever the window.
with cohorts as (
    select * from {{ ref('study_cohorts') }}
    where {{ not_kept('study_cohort_parts', 'cohort_id') }}
),

violations as (
    select
        cohort_id,
        person_key,
        bool_or(violation = 'invalid_date') as has_invalid_dose_date,
        min(vaccination_date) as first_violation_date
    from {{ ref('int_dose_violations') }}
    group by cohort_id, person_key
),

-- Persons share a product_history if they had the same products in the same order.
-- In a season, the first dose is the first of the campaign.
schedules as (
    select
        cohorts.cohort_id,
        doses.person_key,
        min(case when coalesce(doses.vaccination_date >= cohorts.campaign_start, true) then doses.vaccination_date end)
            as first_dose_date,
        min(case when doses.vaccination_date >= cohorts.campaign_start then doses.next_date end)
            as second_seasonal_date,
        min(case when doses.booster_number = cohorts.entry_booster_number then doses.vaccination_date end)
            as entry_dose_date,
        bit_xor({{ fingerprint(['cast(doses.kind_id as bigint) * 1000000 + doses.dose_number']) }}) as product_history
    from {{ ref('int_doses') }} as doses
    inner join cohorts on doses.site = cohorts.site and doses.pathogen = cohorts.pathogen
    group by cohorts.cohort_id, doses.person_key
),

infections as (
    select
        cohorts.cohort_id,
        tests.person_key,
        min(tests.test_date) as test_date
    from {{ ref('int_positive_tests') }} as tests
    inner join cohorts on tests.pathogen = cohorts.pathogen and tests.site = cohorts.site
    where cohorts.excludes_previous_infection
    group by cohorts.cohort_id, tests.person_key
),

cases as (
    select
        windows.cohort_id,
        events.person_key,
        min(events.window_id) as first_case_window,
        max(events.window_id) as last_case_window
    from {{ ref('int_window_events') }} as events
    inner join {{ ref('study_cohort_windows') }} as windows on events.window_id = windows.window_id
    group by windows.cohort_id, events.person_key
),

-- Someone who has always been resident needs no row, which keeps the join small.
spells as (
    select * from {{ ref('stg_residence_spells') }}
    where residence_start > {{ dawn() }} or residence_end < {{ dusk() }}
),

incomplete_patterns as (
    select distinct pattern_id from {{ ref('int_pattern_values') }}
    where type in ('numeric', 'spline') and value is null
)

select
    cohorts.cohort_id,
    persons.person_key,
    patterns.pattern_id,
    {{ birth_number('persons', 'cohorts.by_birth_year') }} as birth_number,
    greatest(spells.residence_start, persons.first_baseline, {{ dawn() }}) as first_baseline,
    least(spells.residence_end, persons.death_date, persons.last_baseline, {{ dusk() }}) as last_baseline,
    coalesce(
        persons.exclusion, case when persons.nursing_home and cohorts.excludes_nursing_homes then 'nursing_home' end
    )
        as record_exclusion,
    case
        when violations.has_invalid_dose_date then 'invalid_dose_date'
        when early.person_key is not null then 'early_vaccinee'
        when incomplete_patterns.pattern_id is not null then 'missing_numeric_covariate'
        else washouts.exclusion
    end as history_exclusion,
    coalesce(violations.first_violation_date, {{ dusk() }}) as first_violation_date,
    case
        when cohorts.enters_after_a_dose then coalesce(schedules.entry_dose_date + cohorts.entry_days, {{ dusk() }})
        else {{ dawn() }}
    end as eligible_from,
    least(
        spells.residence_end,
        persons.death_date,
        violations.first_violation_date - 1,
        schedules.second_seasonal_date - 1,
        {{ dusk() }}
    ) as followed_until,
    schedules.first_dose_date,
    case when not cohorts.is_seasonal then schedules.product_history end as product_history,
    coalesce(infections.test_date, {{ dusk() }}) as excluding_test_date,
    cases.first_case_window,
    cases.last_case_window
from {{ ref('int_person_histories') }} as persons
inner join cohorts on persons.cohort_id = cohorts.cohort_id
left join spells on persons.person_key = spells.person_key
left join {{ ref('int_covariate_patterns') }} as patterns
    on cohorts.cohort_id = patterns.cohort_id
        and persons.sex = patterns.sex
        and persons.covariates = patterns.covariates
        and persons.history_code = patterns.history_code
left join incomplete_patterns on patterns.pattern_id = incomplete_patterns.pattern_id
left join infections on cohorts.cohort_id = infections.cohort_id and persons.person_key = infections.person_key
left join cases on cohorts.cohort_id = cases.cohort_id and persons.person_key = cases.person_key
left join violations on cohorts.cohort_id = violations.cohort_id and persons.person_key = violations.person_key
left join schedules on cohorts.cohort_id = schedules.cohort_id and persons.person_key = schedules.person_key
left join {{ ref('int_early_vaccinees') }} as early
    on cohorts.cohort_id = early.cohort_id and persons.person_key = early.person_key
left join {{ ref('int_washouts') }} as washouts
    on cohorts.cohort_id = washouts.cohort_id and persons.person_key = washouts.person_key
