-- One row per record of the lab_tests extract.
with records as (
    {{ records_of_persons(
        ref('land_lab_tests'),
        'test_date',
        "when records.test_date is null then 'no_date'
        when records.result is null then 'no_result'
        when records.result not in ('positive', 'negative') then 'inconclusive'"
    ) }}
)

select
    record_key,
    person_key,
    site,
    test_date,
    result,
    {{ fault_or_duplicate(['test_date', 'result']) }} as set_aside
from records
