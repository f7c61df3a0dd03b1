-- One row per window and outcome.
select distinct
    windows.window_id,
    outcomes.outcome,
    outcomes.data_until
from {{ ref('study_cohort_windows') }} as windows
inner join {{ ref('study_cohort_outcome_events') }} as outcomes on windows.cohort_id = outcomes.cohort_id
