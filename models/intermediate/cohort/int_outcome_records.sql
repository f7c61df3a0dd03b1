-- One row per cohort, admission or death, and code of its definition, with the range in which a test counts.
{{ config(materialized='view') }}

with records as (
    select
        'admissions' as entity,
        record_key,
        person_key,
        site,
        admission_date as record_date,
        main_diagnosis as main_code,
        other_diagnoses as other_codes,
        case when sari then 'sari' end as sign,
        icu,
        coalesce(stay_hours, 24 * {{ days_between('admission_date', 'discharge_date') }}) as stay_hours
    from {{ ref('stg_admissions') }}
    where set_aside is null

    union all

    select
        'deaths' as entity,
        record_key,
        person_key,
        site,
        death_date as record_date,
        cause as main_code,
        other_causes as other_codes,
        case when cause is null then 'blank_cause' end as sign,
        false as icu,
        null as stay_hours
    from {{ ref('stg_deaths') }}
    where set_aside is null
)

select
    cohorts.cohort_id,
    records.entity,
    records.record_key,
    records.person_key,
    records.record_date,
    records.icu,
    records.record_date - rules.test_days_before as tests_from,
    records.record_date + rules.test_days_after as tests_until,
    rules.require_positive_test,
    rules.dated_by_test,
    coalesce(rules.counts_with_test in ('any_cause', records.sign), false) as counts_with_test,
    coalesce(
        {{ lists_code('records.main_code', 'rules.code') }}
        or (rules.any_position and {{ lists_code('records.other_codes', 'rules.code') }}),
        false
    ) as is_coded
from records
inner join {{ ref('study_cohorts') }} as cohorts on records.site = cohorts.site
inner join {{ ref('study_cohort_event_rules') }} as rules
    on cohorts.cohort_id = rules.cohort_id and records.entity = rules.entity
-- A stay of unknown length, such as one that has not ended, is long enough.
where rules.min_stay_hours = 0 or coalesce(records.stay_hours >= rules.min_stay_hours, true)
