-- One row per site, entity and rule, from every branch that reads an extract.
{{ config(materialized='view') }}

{% set branches = [
    'quality_registry',
    'quality_cohort',
    'quality_linkage',
    'quality_pooling',
    'quality_impact',
    'quality_test_negative',
    'quality_waning',
] %}

{% for findings in branches %}
    {% if not loop.first %}union all{% endif %}
    select
        site,
        entity,
        rule,
        records_checked,
        records_flagged,
        action
    from {{ ref(findings) }}
{% endfor %}
