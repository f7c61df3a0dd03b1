-- One row per record of the conditions extract. A blank date means "before any baseline"; an unreadable one does not.
with records as (
    {{ records_of_persons(
        ref('land_conditions'),
        'diagnosis_date',
        "when records.code is null then 'no_code'
        when records.unreadable is not null then 'unreadable_value'"
    ) }}
),

duplicates as (
    {{ duplicates(ref('land_conditions'), ['code', 'diagnosis_date', 'unreadable']) }}
)

select
    record_key,
    person_key,
    site,
    code,
    diagnosis_date,
    coalesce(fault, case when record_key in (select duplicates.record_key from duplicates) then 'duplicate' end)
        as set_aside
from records
