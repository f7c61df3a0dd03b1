-- One row per record of a registry extract that no analysis of its persons uses.
{{ config(materialized='view', tags='leaves_spark') }}

select
    'persons' as entity,
    landed.source_file,
    cast(landed.record_number as bigint) as record_number,
    coalesce(staged.set_aside, staged.exclusion) as reason
from {{ ref('stg_person_records') }} as staged
inner join {{ ref('land_persons') }} as landed on staged.record_key = landed.record_key
where coalesce(staged.set_aside, staged.exclusion) is not null
{% for entity in ['vaccinations', 'lab_tests', 'admissions', 'deaths', 'conditions'] %}
    union all
    select
        '{{ entity }}' as entity,
        landed.source_file,
        cast(landed.record_number as bigint) as record_number,
        staged.set_aside as reason
    from {{ ref('stg_' ~ entity) }} as staged
    inner join {{ ref('land_' ~ entity) }} as landed on staged.record_key = landed.record_key
    where staged.set_aside is not null and {{ has_registry() }}
{% endfor %}
