-- One row per site, entity and rule, from every branch that reads an extract.
{{ config(materialized='view') }}

{% set branches = [
    'quality_linkage',
    'quality_pooling',
    'quality_impact',
    'quality_test_negative',
] %}

select
    cast(null as varchar) as site,
    cast(null as varchar) as entity,
    cast(null as varchar) as rule,
    cast(null as bigint) as records_checked,
    cast(null as bigint) as records_flagged,
    cast(null as varchar) as action
where false
{% for findings in branches %}
    union all
    select
        site,
        entity,
        rule,
        records_checked,
        records_flagged,
        action
    from {{ ref(findings) }}
{% endfor %}
