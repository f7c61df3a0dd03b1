-- One row per analysis and admission, after complete cases and matching. The analysed have no `exclusion`.
{{ config(materialized='view') }}

select
    patients.* exclude (exclusion),
    matching.matched_set,
    coalesce(patients.exclusion, matching.exclusion) as exclusion
from {{ ref('int_sari_patients') }} as patients
left join {{ ref('sari_matching') }} as matching
    on patients.analysis = matching.analysis and patients.record_key = matching.record_key
