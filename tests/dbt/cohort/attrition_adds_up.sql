-- Attrition starts from the registry, loses what each step removes, and ends with the persons who were followed.
with steps as (
    select
        *,
        lag(persons_remaining) over flow as persons_before,
        lead(step) over flow is null as is_last
    from {{ ref('attrition') }}
    window flow as (partition by analysis, site, window_start order by step_number)
),

followed as (
    select
        analyses.analysis,
        analyses.site,
        windows.window_start,
        sum(counts.persons) as persons
    from {{ ref('int_exclusion_counts') }} as counts
    inner join {{ ref('study_cohort_windows') }} as windows on counts.window_id = windows.window_id
    inner join {{ ref('study_cohort_analyses') }} as analyses on windows.cohort_id = analyses.cohort_id
    where counts.exclusion is null
    group by all
)

select steps.*
from steps
inner join {{ ref('int_registered_persons') }} as registered on steps.site = registered.site
left join followed
    on steps.analysis = followed.analysis and steps.site = followed.site and steps.window_start = followed.window_start
where steps.persons_removed < 0
    or steps.persons_remaining <> coalesce(steps.persons_before, registered.persons) - steps.persons_removed
    or (steps.is_last and steps.persons_remaining <> coalesce(followed.persons, 0))
