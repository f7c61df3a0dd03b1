-- One row per dated dose, with its place among the person's doses against that pathogen.
-- In a schedule, booster_number is -1 for the first of two doses, 0 for the completing dose and n for the nth booster.
{{ config(materialized='view') }}

select
    doses.person_key,
    kinds.site,
    kinds.pathogen,
    doses.vaccination_date,
    kinds.product,
    doses.kind_id,
    kinds.has_schedule,
    kinds.is_approved,
    kinds.is_single_dose_product,
    kinds.series_length,
    coalesce(kinds.series_induction_days, 0) as series_induction_days,
    kinds.dose_induction_days,
    doses.dose_number,
    doses.booster_number,
    doses.previous_date,
    doses.previous_kind_id,
    doses.next_date
from {{ ref('int_dose_sequences') }} as doses
inner join {{ ref('int_dose_kinds') }} as kinds on doses.kind_id = kinds.kind_id
