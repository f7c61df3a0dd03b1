-- One row per record of the vaccinations extract. An undated dose is kept: each protocol has its rule for it.
{{ config(materialized='view') }}

select
    records.record_key,
    records.person_key,
    kinds.site,
    records.vaccination_date,
    kinds.pathogen,
    kinds.product,
    records.set_aside
from {{ ref('stg_dose_records') }} as records
inner join {{ ref('stg_dose_kinds') }} as kinds on records.kind_id = kinds.kind_id
