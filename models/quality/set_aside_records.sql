-- One row per record that was set aside, with where to find it in the extracts.
{{ config(materialized='view') }}

{% set branches = [
    'set_aside_registry',
    'set_aside_test_negative',
    'set_aside_waning',
    'set_aside_linkage',
] %}

{% for records in branches %}
    {% if not loop.first %}union all{% endif %}
    select
        entity,
        source_file,
        record_number,
        reason
    from {{ ref(records) }}
{% endfor %}
