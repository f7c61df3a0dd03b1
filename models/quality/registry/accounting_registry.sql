-- One row per registry extract and fate of its rows: `used`, or the reason for setting them aside.
{{ config(materialized='view') }}

with files as (
    select
        entity,
        sum(rows_read) as rows_read,
        sum(blank_rows) as blank_rows
    from {{ ref('extract_files') }}
    where entity in ('persons', 'vaccinations', 'lab_tests', 'admissions', 'deaths', 'conditions')
    group by entity
    union all
    -- With linkage and no persons extract, each linked person is a row.
    select
        'persons' as entity,
        count(distinct person_id) as rows_read,
        0 as blank_rows
    from {{ ref('linked_identities') }}
    having count(*) > 0 and 'persons' not in (select parts.entity from {{ ref('extract_files') }} as parts)
),

fates as (
    select
        entity,
        coalesce(set_aside, 'used') as fate,
        sum(records) as records
    from {{ ref('quality_daily_records') }}
    group by all
    union all
    select
        entity,
        'blank_row' as fate,
        blank_rows as records
    from files
    where blank_rows > 0
)

select
    coalesce(files.entity, fates.entity) as entity,
    cast(coalesce(files.rows_read, 0) as bigint) as rows_read,
    coalesce(fates.fate, 'used') as fate,
    cast(coalesce(fates.records, 0) as bigint) as records
from files
full join fates on files.entity = fates.entity
where {{ has_registry() }}
