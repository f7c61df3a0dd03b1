-- One row per window, outcome and person with an event from its baseline to its end: the first such event.
select
    windows.window_id,
    outcomes.outcome,
    events.person_key,
    min(events.event_date) as event_date
from {{ ref('int_cohort_events') }} as events
inner join {{ ref('study_cohort_outcome_events') }} as outcomes
    on events.cohort_id = outcomes.cohort_id and events.event_type = outcomes.event_type
inner join {{ ref('study_cohort_windows') }} as windows on events.cohort_id = windows.cohort_id
where events.event_date between windows.baseline and least(windows.window_end, outcomes.data_until)
group by windows.window_id, outcomes.outcome, events.person_key
