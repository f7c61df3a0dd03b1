-- One row per site, window and step from the registry to the cohort. A person leaves at the first step they fail.
with counts as (select * from {{ ref('int_exclusion_counts') }}),

totals as (
    select
        windows.window_id,
        registered.persons as registered,
        coalesce(sum(counts.persons), 0) as present
    from {{ ref('study_cohort_windows') }} as windows
    inner join {{ ref('study_cohorts') }} as cohorts on windows.cohort_id = cohorts.cohort_id
    inner join {{ ref('int_registered_persons') }} as registered on cohorts.site = registered.site
    left join counts on windows.window_id = counts.window_id
    group by all
),

flow as (
    select
        totals.window_id,
        totals.registered,
        steps.*,
        case steps.step
            when 'registered' then 0
            when 'not_present' then totals.registered - totals.present
            else coalesce(counts.persons, 0)
        end as removed
    from totals
    cross join {{ ref('attrition_steps') }} as steps
    left join counts on totals.window_id = counts.window_id and steps.step = counts.exclusion
)

select
    analyses.analysis,
    analyses.site,
    windows.window_start,
    flow.step_number,
    flow.step,
    flow.description,
    cast(
        flow.registered
        - sum(flow.removed) over (partition by analyses.analysis, flow.window_id order by flow.step_number) as bigint
    ) as persons_remaining,
    cast(flow.removed as bigint) as persons_removed
from flow
inner join {{ ref('study_cohort_windows') }} as windows on flow.window_id = windows.window_id
inner join {{ ref('study_cohort_analyses') }} as analyses on windows.cohort_id = analyses.cohort_id
order by analyses.analysis, analyses.site, windows.window_start, flow.step_number
