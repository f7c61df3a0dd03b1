-- Follow-up that was never split must have the person-days and events of the risk sets made from the splits.
with follow_up as (
    select
        counts.window_id,
        outcomes.outcome,
        counts.persons,
        greatest(counts.entry_date, events.at_risk_from) as entry_date,
        least(counts.exit_date, events.event_date, outcomes.data_until) as exit_date,
        events.event_date
    from {{ ref('int_candidate_counts') }} as counts
    inner join {{ ref('int_window_outcomes') }} as outcomes on counts.window_id = outcomes.window_id
    left join {{ ref('int_window_events') }} as events
        on counts.window_id = events.window_id
            and counts.case_key = events.person_key
            and outcomes.outcome = events.outcome
    where counts.exclusion is null
),

both_sides as (
    select
        window_id,
        outcome,
        persons * ({{ days_between('entry_date', 'exit_date') }} + 1) as person_days,
        case when event_date = exit_date then persons else 0 end as events,
        persons as entrants
    from follow_up
    where entry_date <= exit_date

    union all

    select
        window_id,
        outcome,
        -cast(persons as bigint) * ({{ days_between('first_day', 'last_day') }} + 1) as person_days,
        case when has_event then -persons else 0 end as events,
        case when is_entry then -persons else 0 end as entrants
    from {{ ref('int_risk_sets') }}
)

select
    window_id,
    outcome
from both_sides
where {{ not_kept('study_cohort_parts', 'window_id') }}
group by window_id, outcome
having sum(person_days) <> 0 or sum(events) <> 0 or sum(entrants) <> 0
