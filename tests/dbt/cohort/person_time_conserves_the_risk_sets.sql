-- Every person-day and event of the risk sets is in person_time, once for each analysis and age group that holds it.
with risk_sets as (
    select
        window_id,
        outcome,
        age_slice,
        sum(cast(persons as bigint) * (last_day - first_day + 1)) as person_days,
        sum(if(has_event, persons, 0)) as events
    from {{ ref('int_risk_sets') }}
    group by all
),

both_sides as (
    select
        analyses.analysis,
        analyses.site,
        risk_sets.outcome,
        windows.window_start,
        age_groups.age_group,
        risk_sets.person_days,
        risk_sets.events
    from risk_sets
    inner join {{ ref('study_cohort_windows') }} as windows on risk_sets.window_id = windows.window_id
    inner join {{ ref('study_cohort_analyses') }} as analyses on windows.cohort_id = analyses.cohort_id
    -- A left join, so that person-time outside every age group is found too.
    left join {{ ref('study_cohort_age_groups') }} as age_groups
        on windows.cohort_id = age_groups.cohort_id
            and risk_sets.age_slice between age_groups.youngest and age_groups.oldest

    union all

    select
        analysis,
        site,
        outcome,
        window_start,
        age_group,
        -person_days as person_days,
        -events as events
    from {{ ref('person_time') }}
)

select * exclude (person_days, events)
from both_sides
group by all
having sum(person_days) <> 0 or sum(events) <> 0
