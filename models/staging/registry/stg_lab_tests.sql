-- One row per record of the lab_tests extract.
with records as (
    {{ records_of_persons(
        ref('land_lab_tests'),
        'test_date',
        "when records.test_date is null then 'no_date'
        when records.result is null then 'no_result'
        when records.result not in ('positive', 'negative') then 'inconclusive'"
    ) }}
),

duplicates as (
    {{ duplicates(ref('land_lab_tests'), ['test_date', 'result']) }}
)

select
    record_key,
    person_key,
    site,
    test_date,
    result,
    coalesce(fault, case when record_key in (select duplicates.record_key from duplicates) then 'duplicate' end)
        as set_aside
from records
