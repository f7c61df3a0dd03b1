-- One row per extract, with its rows read and the one fate that is settled before any model sees them.
{{ config(materialized='view') }}

select
    entity,
    sum(rows_read) as rows_read,
    'blank_row' as fate,
    sum(blank_rows) as records
from {{ ref('extract_files') }}
group by entity
