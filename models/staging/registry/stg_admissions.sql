-- One row per record of the admissions extract.
{% set columns = [
    'admission_date', 'main_diagnosis', 'sari', 'other_diagnoses', 'icu', 'discharge_date', 'stay_hours'
] %}

with records as (
    {{ records_of_persons(
        ref('land_admissions'), 'admission_date', "when records.admission_date is null then 'no_date'"
    ) }}
),

duplicates as (
    {{ duplicates(ref('land_admissions'), columns) }}
)

select
    record_key,
    person_key,
    site,
    {{ columns | join(', ') }},
    coalesce(fault, case when record_key in (select duplicates.record_key from duplicates) then 'duplicate' end)
        as set_aside
from records
