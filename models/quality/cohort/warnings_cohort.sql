-- One row per caution about a cohort analysis at a site.
with analyses as (select * from {{ ref('study_cohort_analyses') }}),

covariates as (
    select * from {{ ref('study_cohort_covariates') }}
    where covariate <> 'region'
),

levels as (select * from {{ ref('int_varying_covariates') }}),

adjustments as (
    select
        covariates.cohort_id,
        bool_or(levels.varies) as adds_something,
        string_agg(covariates.covariate, ', ' order by covariates.covariate) filter (where not levels.varies)
            as constant
    from covariates
    inner join levels on covariates.cohort_id = levels.cohort_id and covariates.covariate = levels.covariate
    group by all
),

populations as (
    select
        analyses.analysis,
        analyses.site,
        cohorts.pathogen,
        cohorts.first_day,
        not cohorts.enters_after_a_dose as includes_never_dosed
    from analyses
    inner join {{ ref('study_cohorts') }} as cohorts on analyses.cohort_id = cohorts.cohort_id
),

events as (
    select
        analysis,
        site,
        outcome,
        sum(events) as events
    from {{ ref('person_time') }}
    group by all
)

select
    analyses.analysis,
    analyses.site,
    'adjustment' as topic,
    if(
        adjustments.adds_something,
        'The full model cannot adjust for ' || adjustments.constant || ': everyone has the same value.',
        'The full model adds nothing to age, sex and region. List `covariates` that differ between persons.'
    ) as message
from analyses
left join adjustments on analyses.cohort_id = adjustments.cohort_id
where adjustments.cohort_id is null or adjustments.constant is not null

union all

select distinct
    analysis,
    site,
    'adjustment' as topic,
    'In some models a covariate is ' || note || '. The other terms adjust for it there.' as message
from {{ ref('site_fits') }}
where note is not null

union all

select
    analysis,
    site,
    'outcome' as topic,
    'Nobody in the cohort has the outcome ' || outcome || '. Check its definition, and the columns that it needs.'
        as message
from events
where events = 0

union all

select distinct
    analyses.analysis,
    analyses.site,
    'outcome' as topic,
    'min_stay_hours has no effect: no admission has stay_hours or a discharge_date.' as message
from analyses
inner join {{ ref('study_cohort_outcome_events') }} as outcomes on analyses.cohort_id = outcomes.cohort_id
inner join {{ ref('study_event_definitions') }} as rules on outcomes.definition_id = rules.definition_id
inner join {{ ref('int_feed_ends') }} as feeds on analyses.site = feeds.site and rules.entity = feeds.entity
where rules.min_stay_hours > 0 and not feeds.has_stays

union all

{{ healthy_persons_missing_warnings('populations', 'Ask for the whole population.') }}

union all

{{ unrecorded_pathogen_warnings('populations') }}
