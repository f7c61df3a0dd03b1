-- One row per cohort and dose that changes a person's status there: every dose, or only the season's first.
{{ config(materialized='view') }}

select
    cohorts.cohort_id,
    doses.person_key,
    doses.vaccination_date,
    doses.next_date,
    case when cohorts.by_product then doses.product end as product,
    case when cohorts.campaign_start is null then doses.booster_number else 1 end as dose_role,
    cohorts.campaign_start is not null or doses.dose_number = 1 as is_first,
    case
        when cohorts.campaign_start is null and doses.booster_number = 0 then doses.series_induction_days
        else cohorts.induction_days
    end as induction_days,
    case
        when cohorts.campaign_start is not null or doses.booster_number < 1 then null
        when
            doses.booster_number > 1
            then least(doses.previous_date + cohorts.induction_days, doses.vaccination_date) - 1
        when doses.previous_series_induction_days > 0
            then least(doses.previous_date + doses.previous_series_induction_days, doses.vaccination_date) - 1
    end as previous_induction_end
from {{ ref('int_doses') }} as doses
inner join {{ ref('study_cohorts') }} as cohorts on doses.site = cohorts.site
where
    cohorts.campaign_start is null
    or (
        doses.vaccination_date >= cohorts.campaign_start
        and coalesce(doses.previous_date, {{ dawn() }}) < cohorts.campaign_start
    )
