-- One row per row of identities that linkage does not compare. Of those that share an id, it takes the fullest.
{{ config(materialized='view') }}

{% set fields = ['first_name', 'middle_name', 'last_name', 'birth_date', 'sex', 'postal_code'] %}

with identities as (
    select
        *,
        list_count([
            first_name, middle_name, last_name, cast(birth_date as varchar), sex, postal_code
        ]) as fields_filled
    from {{ ref('land_identities') }}
),

reasons as (
    select
        source_file,
        record_number,
        case
            when source is null or record_id is null then 'no_record_id'
            when row_number() over same_values > 1 then 'duplicate'
            when row_number() over same_id > 1 then 'record_id_reused'
        end as reason
    from identities
    window
        same_values as (partition by source, record_id, {{ fields | join(', ') }} order by record_key),
        same_id as (partition by source, record_id order by fields_filled desc, {{ fields | join(', ') }}, record_key)
)

select
    'identities' as entity,
    source_file,
    cast(record_number as bigint) as record_number,
    reason
from reasons
where reason is not null
