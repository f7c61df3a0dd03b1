-- One row per record of the conditions extract. A blank date means "before any baseline"; an unreadable one does not.
with records as (
    {{ records_of_persons(
        ref('land_conditions'),
        'diagnosis_date',
        "when records.code is null then 'no_code'
        when records.unreadable is not null then 'unreadable_value'"
    ) }}
)

select
    record_key,
    person_key,
    site,
    code,
    diagnosis_date,
    {{ fault_or_duplicate(['code', 'diagnosis_date']) }} as set_aside
from records
