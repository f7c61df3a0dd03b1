-- One row per record of a SARI patient that is set aside. The prefix tells these reasons from a registry's.
{{ config(materialized='view') }}

{% for entity, staged, prefix in [
    ('sari_patients', 'stg_sari_patients', ''),
    ('vaccinations', 'stg_sari_vaccinations', 'sari_'),
    ('conditions', 'stg_sari_conditions', 'sari_'),
] %}
    {% if not loop.first %}union all{% endif %}
    select
        '{{ entity }}' as entity,
        landed.source_file,
        cast(landed.record_number as bigint) as record_number,
        case
            when staged.record_key is null then 'no_sari_patient'
            else '{{ prefix }}' || staged.set_aside
        end as reason
    from {{ ref('land_' ~ entity) }} as landed
    left join {{ ref(staged) }} as staged on landed.record_key = staged.record_key
    where
        staged.set_aside is not null
        -- Beside a registry, the records of other people are the registry's to account for.
        or (
            staged.record_key is null
            and 'persons' not in (select files.entity from {{ ref('extract_files') }} as files)
        )
{% endfor %}
