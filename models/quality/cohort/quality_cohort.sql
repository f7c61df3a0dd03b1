-- One row per site, entity and rule of the cohorts: doses that break the schedule, and events lost before baseline.
{{ config(tags='leaves_spark') }}

with cohorts as (select * from {{ ref('study_cohorts') }}),

doses_read as (
    select
        site,
        sum(records) as records
    from {{ ref('quality_daily_records') }}
    where entity = 'vaccinations' and site in (select cohorts.site from cohorts)
    group by site
),

-- A dose after a cohort's last day harms nobody. Undated doses have a rule of their own.
violating_doses as (
    select distinct
        cohorts.site,
        violations.violation,
        violations.person_key,
        violations.vaccination_date
    from {{ ref('int_dose_violations') }} as violations
    inner join cohorts on violations.cohort_id = cohorts.cohort_id
    where violations.vaccination_date <= cohorts.last_day
),

violations as (
    select
        site,
        violation,
        count(*) as doses
    from violating_doses
    group by site, violation
),

dose_rules as (
    select usual.violation
    from (values ('second_dose_too_soon'), ('booster_too_soon'), ('product_not_approved')) as usual (violation)
    where (select bool_or(studied.is_studied and studied.has_schedule) from {{ ref('study_pathogens') }} as studied)
    union
    select violation from violations
),

recorded_events as (
    select distinct
        events.cohort_id,
        windows.window_id,
        events.person_key,
        events.entity,
        events.event_type,
        events.record_date,
        events.event_date < windows.baseline as is_lost
    from {{ ref('int_cohort_events') }} as events
    inner join {{ ref('study_cohort_windows') }} as windows
        on events.cohort_id = windows.cohort_id and events.record_date between windows.baseline and windows.window_end
    where events.event_type not in ('infection', 'other_cause_death')  -- these keep their own dates
),

cases as (
    select members.*
    from {{ ref('int_cohort_members') }} as members
    semi join recorded_events as events
        on members.cohort_id = events.cohort_id and members.person_key = events.person_key
),

followed as (
    {{ in_windows('cases', followed_while='true') }}
),

-- Windows overlap, so each event is counted once, as lost if any window loses it.
analysed_events as (
    select
        events.cohort_id,
        events.entity,
        events.event_type,
        bool_or(events.is_lost) as is_lost
    from recorded_events as events
    inner join followed on events.window_id = followed.window_id and events.person_key = followed.person_key
    group by events.cohort_id, events.entity, events.event_type, events.person_key, events.record_date
)

select
    doses_read.site,
    'vaccinations' as entity,
    dose_rules.violation as rule,
    cast(doses_read.records as bigint) as records_checked,
    coalesce(violations.doses, 0) as records_flagged,
    if(
        dose_rules.violation = 'invalid_date',
        'person excluded from cohorts',
        'person excluded from the windows that reach the dose'
    ) as action
from doses_read
cross join dose_rules
left join violations on doses_read.site = violations.site and dose_rules.violation = violations.violation
union all
select
    analyses.site,
    events.entity,
    'event_before_baseline: ' || events.event_type || ' in ' || analyses.analysis as rule,
    count(*) as records_checked,
    count(*) filter (where events.is_lost) as records_flagged,
    'no event in that window; the person stays at risk' as action
from analysed_events as events
inner join {{ ref('study_cohort_analyses') }} as analyses on events.cohort_id = analyses.cohort_id
group by analyses.site, analyses.analysis, events.entity, events.event_type
