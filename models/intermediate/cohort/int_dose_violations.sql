-- One row per cohort and dose that breaks the schedule. An invalid date excludes the person from every window.
with cohorts as (select * from {{ ref('study_cohorts') }}),

judged as (
    select
        cohorts.cohort_id,
        doses.person_key,
        doses.vaccination_date,
        case
            when doses.vaccination_date < cohorts.earliest_dose_date then 'invalid_date'
            when not doses.is_approved then 'product_not_approved'
            when doses.vaccination_date = doses.previous_date then 'two_products_on_one_day'
            when doses.booster_number = 0 and doses.dose_number = 2 and doses.is_single_dose_product
                then 'single_dose_product_as_second_dose'
            when doses.booster_number = 0
                and doses.vaccination_date < doses.previous_date + cohorts.min_primary_interval
                then 'second_dose_too_soon'
            when doses.booster_number > 0
                and doses.vaccination_date < doses.previous_date + cohorts.min_booster_interval
                then 'booster_too_soon'
            when doses.booster_number > cohorts.max_boosters then 'too_many_boosters'
        end as violation
    from {{ ref('int_doses') }} as doses
    inner join cohorts on doses.site = cohorts.site
)

select
    cohort_id,
    person_key,
    vaccination_date,
    violation
from judged
where violation is not null

union all

select
    cohorts.cohort_id,
    doses.person_key,
    doses.vaccination_date,
    'invalid_date' as violation
from {{ ref('stg_vaccinations') }} as doses
inner join cohorts on doses.site = cohorts.site
where doses.set_aside is null and doses.vaccination_date is null

union all

select
    cohort_id,
    person_key,
    vaccination_date,
    'not_in_national_programme' as violation
from {{ ref('int_disallowed_doses') }}
