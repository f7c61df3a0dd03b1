-- One row per cohort, person and run of days in one exposure level, within the cohort's span.
-- previous_level_end is the person's latest earlier day in the same level, so that they are counted once in it.
{{ config(materialized='view') }}

with levels as (select * from {{ ref('study_cohort_levels') }}),

undosed as (
    select distinct
        members.cohort_id,
        members.person_key,
        members.first_dose_date
    from {{ ref('int_cohort_members') }} as members
    inner join {{ ref('study_cohorts') }} as cohorts on members.cohort_id = cohorts.cohort_id
    where coalesce(members.first_dose_date > cohorts.first_day, true)
),

periods as (
    select
        undosed.cohort_id,
        undosed.person_key,
        levels.level_id,
        cast(null as string) as product,
        {{ dawn() }} as first_day,
        coalesce(undosed.first_dose_date - 1, {{ dusk() }}) as last_day,
        cast(null as date) as previous_level_end
    from undosed
    inner join levels on undosed.cohort_id = levels.cohort_id
    where levels.status in ('unvaccinated', 'no_seasonal_dose')

    union all

    select
        doses.cohort_id,
        doses.person_key,
        levels.level_id,
        doses.product,
        case
            when levels.from_day is null then doses.vaccination_date
            when levels.from_day = 0 then doses.protected_from
            else greatest(doses.protected_from, doses.band_origin + levels.from_day)
        end as first_day,
        least(
            case
                when levels.status = 'induction' then doses.protected_from - 1
                else doses.band_origin + levels.to_day
            end,
            doses.next_date - 1,
            {{ dusk() }}
        ) as last_day,
        case
            when levels.status = 'induction' then doses.previous_induction_end
            when levels.status = 'incomplete' and levels.from_day = 0 and doses.protected_from > doses.vaccination_date
                then doses.protected_from - 1
        end as previous_level_end
    from {{ ref('int_cohort_doses') }} as doses
    inner join levels on doses.cohort_id = levels.cohort_id and doses.dose_role = levels.dose_role
),

cut as (
    select
        periods.cohort_id,
        periods.person_key,
        periods.level_id,
        periods.product,
        coalesce(spells.changes, 0) as changes,
        greatest(periods.first_day, spells.first_day, cohorts.first_day) as first_day,
        least(periods.last_day, spells.last_day, cohorts.last_day) as last_day,
        case when spells.first_day > periods.first_day then spells.first_day - 1 else periods.previous_level_end end
            as previous_level_end
    from periods
    inner join {{ ref('study_cohorts') }} as cohorts on periods.cohort_id = cohorts.cohort_id
    left join {{ ref('int_covariate_spells') }} as spells
        on periods.cohort_id = spells.cohort_id and periods.person_key = spells.person_key
)

select * from cut
where first_day <= last_day
