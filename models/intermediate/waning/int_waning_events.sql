-- One row per population, outcome and resident with an event on or after the first day: the day of the first.
with populations as (select * from {{ ref('int_waning_populations') }}),

rules as (select * from {{ ref('study_waning_outcomes') }}),

residents as (select * from {{ ref('int_waning_residents') }}),

coded_records as (
    select
        person_key,
        'hospitalisation' as event,
        admission_date as event_date,
        main_diagnosis as main_code,
        other_diagnoses as other_codes
    from {{ ref('stg_admissions') }}
    where set_aside is null
    union all
    select
        person_key,
        'death' as event,
        death_date as event_date,
        cause as main_code,
        other_causes as other_codes
    from {{ ref('stg_deaths') }}
    where set_aside is null
),

events as (
    select
        rules.plan_id,
        rules.outcome,
        coded_records.person_key,
        coded_records.event_date
    from coded_records
    inner join rules on coded_records.event = rules.event
    where {{ lists_code('coded_records.main_code', 'rules.code') }}
        or (rules.any_position and {{ lists_code('coded_records.other_codes', 'rules.code') }})
    union all
    select
        rules.plan_id,
        rules.outcome,
        episodes.person_key,
        episodes.episode_start as event_date
    from {{ ref('int_waning_episodes') }} as episodes
    inner join {{ ref('study_waning_plans') }} as plans on episodes.episode_days = plans.episode_days
    inner join rules on plans.plan_id = rules.plan_id and rules.event = 'infection'
)

select
    populations.population_id,
    events.outcome,
    events.person_key,
    min({{ days_between('populations.first_day', 'events.event_date') }}) as event_day
from events
inner join residents on events.person_key = residents.person_key
inner join populations on residents.population_id = populations.population_id and events.plan_id = populations.plan_id
where events.event_date >= populations.first_day
group by populations.population_id, events.outcome, events.person_key
