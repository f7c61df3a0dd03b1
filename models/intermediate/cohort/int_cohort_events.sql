-- One row per cohort and event. record_date is the day of admission or death; event_date may be a test's, before it.
with positive_tests as (
    select * from {{ ref('stg_lab_tests') }}
    where set_aside is null and result = 'positive'
),

records as (
    select
        records.cohort_id,
        records.entity,
        records.person_key,
        records.record_date,
        records.icu,
        bool_or(records.is_coded) as is_coded,
        bool_or(
            (records.is_coded and not records.require_positive_test)
            or ((records.is_coded or records.counts_with_test) and positive_tests.test_date is not null)
        ) as is_covid,
        least(records.record_date, min(case when records.dated_by_test then positive_tests.test_date end)) as event_date
    from {{ ref('int_outcome_records') }} as records
    left join positive_tests
        on records.person_key = positive_tests.person_key
            and positive_tests.test_date between records.tests_from and records.tests_until
    where records.is_coded or records.counts_with_test or records.entity = 'deaths'
    group by records.cohort_id, records.entity, records.record_key, records.person_key, records.record_date, records.icu
),

event_types as (
    select
        types.entity,
        types.event_type
    from (
        values
        ('admissions', 'hospitalisation'), ('admissions', 'icu_admission'),
        ('deaths', 'death'), ('deaths', 'other_cause_death')
    ) as types (entity, event_type)
),

episodes as (
    select
        cohorts.cohort_id,
        positive_tests.person_key,
        {{ episode_starts('positive_tests.test_date', 'cohorts.episode_days') }} as episode_start  -- noqa: PRS
    from positive_tests
    inner join {{ ref('study_cohorts') }} as cohorts on positive_tests.site = cohorts.site
    inner join {{ ref('study_cohort_outcome_events') }} as outcomes on cohorts.cohort_id = outcomes.cohort_id
    where outcomes.event_type = 'infection'
    group by cohorts.cohort_id, cohorts.episode_days, positive_tests.person_key
)

select
    records.cohort_id,
    records.person_key,
    event_types.event_type,
    case when records.is_covid then records.event_date else records.record_date end as event_date,
    records.record_date
from records
inner join event_types on records.entity = event_types.entity
where
    case event_types.event_type
        when 'icu_admission' then records.is_covid and records.icu
        when 'other_cause_death' then not records.is_covid and not records.is_coded
        else records.is_covid
    end

union all

select
    cohort_id,
    person_key,
    'infection' as event_type,
    episode_start as event_date,
    episode_start as record_date
from episodes
