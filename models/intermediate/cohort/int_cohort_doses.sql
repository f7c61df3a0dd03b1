-- One row per cohort and dose that changes a person's status there: the season's first, or else every dose that
-- is the person's latest on some day of the cohort.
-- Its bands count from band_origin. A season's bands keep their days where a product has an induction of its own.
{{ config(materialized='view') }}

with doses as (
    select
        doses.*,
        cohorts.cohort_id,
        cohorts.is_seasonal,
        cohorts.by_product,
        cohorts.induction_days as usual_induction_days,
        case
            when not cohorts.is_seasonal and doses.booster_number = 0 then doses.series_induction_days
            else coalesce(doses.dose_induction_days, cohorts.induction_days)
        end as induction_days,
        case
            when cohorts.is_seasonal or doses.booster_number < 1 then null
            when doses.booster_number = 1 then earlier.series_induction_days
            else coalesce(earlier.dose_induction_days, cohorts.induction_days)
        end as previous_induction_days
    from {{ ref('int_doses') }} as doses
    inner join {{ ref('study_cohorts') }} as cohorts
        on doses.site = cohorts.site and doses.pathogen = cohorts.pathogen
    left join {{ ref('int_dose_kinds') }} as earlier on doses.previous_kind_id = earlier.kind_id
    where
        case
            when cohorts.is_seasonal
                then doses.vaccination_date >= cohorts.campaign_start
                    and coalesce(doses.previous_date, {{ dawn() }}) < cohorts.campaign_start
            else doses.vaccination_date <= cohorts.last_day and coalesce(doses.next_date > cohorts.first_day, true)
        end
)

select
    cohort_id,
    person_key,
    vaccination_date,
    next_date,
    case when by_product then product end as product,
    case when is_seasonal then 1 else booster_number end as dose_role,
    vaccination_date + induction_days as protected_from,
    vaccination_date + case when is_seasonal then usual_induction_days else induction_days end as band_origin,
    case
        when previous_induction_days > 0 then least(previous_date + previous_induction_days, vaccination_date) - 1
    end as previous_induction_end
from doses
