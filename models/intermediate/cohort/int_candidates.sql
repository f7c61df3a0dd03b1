-- One row per window and person present at its baseline, with the first rule that excludes them, if any.
-- case_key is the person's key if they have an event of any outcome in the window.
{{ config(materialized='view') }}

with windows as (
    select
        windows.*,
        cohorts.excludes_previous_infection,
        cohorts.adjusts_for_previous_infection,
        cohorts.campaign_start,
        {{ date_number('windows.baseline') }} as baseline_number
    from {{ ref('study_cohort_windows') }} as windows
    inner join {{ ref('study_cohorts') }} as cohorts on windows.cohort_id = cohorts.cohort_id
),

cases as (
    select distinct
        window_id,
        person_key
    from {{ ref('int_window_events') }}
),

present as (
    select
        members.*,
        windows.window_id,
        windows.baseline,
        windows.eligibility_date,
        windows.excludes_previous_infection,
        windows.adjusts_for_previous_infection,
        -- From the campaign's first day on, a violation ends follow-up and excludes no earlier day.
        members.first_violation_date <= coalesce(windows.campaign_start - 1, windows.window_end) as has_violation,
        {{ years_between('members.birth_number', 'windows.baseline_number') }} as age,
        coalesce(members.first_positive_date < windows.baseline, false) as was_infected,
        greatest(windows.window_start, windows.baseline, members.eligible_from) as entry_date,
        least(
            windows.window_end,
            members.present_until,
            members.first_violation_date - 1,
            members.second_seasonal_dose_date - 1
        ) as exit_date
    from {{ ref('int_cohort_members') }} as members
    inner join windows on members.cohort_id = windows.cohort_id
    where windows.baseline between members.present_from and members.present_until
)

select
    present.cohort_id,
    present.window_id,
    present.person_key,
    cases.person_key as case_key,
    present.age,
    ages.age_slice,
    present.pattern_id,
    present.was_infected and present.adjusts_for_previous_infection as previous_infection,
    case
        when present.first_high_risk_date < present.baseline then 2
        when present.first_condition_date < present.baseline then 1
        else 0
    end as condition_risk,
    present.entry_date,
    present.exit_date,
    case
        when present.record_exclusion is not null then present.record_exclusion
        when ages.age_slice is null then 'outside_age_groups'
        when present.has_invalid_dose_date then 'invalid_dose_date'
        when present.has_violation then 'dose_violation'
        when present.is_early_vaccinee then 'early_vaccinee'
        when present.was_infected and present.excludes_previous_infection then 'previous_infection'
        when present.eligible_from is null or present.eligible_from > present.eligibility_date then 'not_yet_eligible'
        when present.washout_exclusion is not null then present.washout_exclusion
        when present.lacks_numeric_covariate then 'missing_numeric_covariate'
        when present.exit_date < present.entry_date then 'no_follow_up'
    end as exclusion
from present
left join {{ ref('study_cohort_ages') }} as ages on present.cohort_id = ages.cohort_id and present.age = ages.age
left join cases on present.window_id = cases.window_id and present.person_key = cases.person_key
