-- One row per caution that a reader of an analysis should know, from every branch that has any.
{% set branches = [
    'warnings_cohort',
    'warnings_negative_control',
    'warnings_pooling',
    'warnings_impact',
    'warnings_test_negative',
    'warnings_waning',
] %}

select
    cast(null as varchar) as analysis,
    cast(null as varchar) as site,
    cast(null as varchar) as topic,
    cast(null as varchar) as message
where false
{% for warnings in branches %}
    union
    select
        analysis,
        site,
        topic,
        message
    from {{ ref(warnings) }}
{% endfor %}
