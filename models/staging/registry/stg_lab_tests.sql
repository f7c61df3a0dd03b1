-- One row per record of the lab_tests extract. A landed pathogen may carry a subtype, as in `influenza: H3N2`.
-- It is read three times, which costs less than the copy that DuckDB would keep of a CTE.
{% set tests %}(
    select
        record_key,
        person_id,
        test_date,
        result,
        coalesce(split_part(pathogen, ': ', 1), {{ default_pathogen() }}) as pathogen,
        {{ subtype_of('pathogen', 'subtype') }} as subtype
    from {{ ref('land_lab_tests') }}
){% endset %}

with records as (
    {{ records_of_persons(
        tests,
        'test_date',
        "when records.pathogen = 'unknown' then 'unknown_pathogen'
        when records.test_date is null then 'no_date'
        when records.result is null then 'no_result'
        when records.result not in ('positive', 'negative') then 'inconclusive'"
    ) }}
),

duplicates as (
    {{ duplicates(tests, ['test_date', 'result', 'pathogen', 'subtype']) }}
)

select
    record_key,
    person_key,
    site,
    test_date,
    pathogen,
    subtype,
    result,
    coalesce(fault, case when record_key in (select duplicates.record_key from duplicates) then 'duplicate' end)
        as set_aside
from records
