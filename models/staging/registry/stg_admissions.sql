-- One row per record of the admissions extract.
{% set columns = [
    'admission_date', 'main_diagnosis', 'sari', 'other_diagnoses', 'icu', 'discharge_date', 'stay_hours'
] %}

with records as (
    {{ records_of_persons(
        ref('land_admissions'), 'admission_date', "when records.admission_date is null then 'no_date'"
    ) }}
)

select
    record_key,
    person_key,
    site,
    {{ columns | join(', ') }},
    {{ fault_or_duplicate(columns) }} as set_aside
from records
