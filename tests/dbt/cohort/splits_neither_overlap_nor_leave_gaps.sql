-- The splits must hold, on every day, as many persons as follow-up that was never split. So on each day the same number
-- more must start than end. Each case is counted alone.
with runs as (
    select
        window_id,
        case_key,
        entry_date as first_day,
        exit_date as last_day,
        persons
    from {{ ref('int_candidate_counts') }}
    where exclusion is null

    union all

    select
        window_id,
        case_key,
        first_day,
        last_day,
        -sum(persons) as persons
    from {{ ref('int_grouped_splits') }}
    where pattern_id is not null
    group by window_id, case_key, first_day, last_day
),

changes as (
    select
        runs.window_id,
        runs.case_key,
        if(ends.is_start, runs.first_day, runs.last_day + 1) as day,
        if(ends.is_start, runs.persons, -runs.persons) as persons
    from runs
    cross join (values (true), (false)) as ends (is_start)
)

select
    window_id,
    day
from changes
group by window_id, case_key, day
having sum(persons) <> 0
