-- The events beside an estimate, counted as the model was fitted, are those of person_time.
with by_level as (
    select
        analysis,
        site,
        outcome,
        window_start,
        age_group,
        status,
        time_since_dose,
        events
    from {{ ref('person_time') }}
),

by_status as (
    select
        * exclude (time_since_dose, events),
        sum(events) as events
    from by_level
    group by all
)

select estimates.*
from {{ ref('site_effectiveness') }} as estimates
{% set stratum = ['analysis', 'site', 'outcome', 'window_start', 'age_group'] %}
{% for source, alias, status in [
    ('by_level', 'bands', 'status'), ('by_status', 'exposed', 'status'), ('by_status', 'compared', 'reference')
] %}
    left join {{ source }} as {{ alias }}
        on estimates.{{ status }} = {{ alias }}.status
            {% for key in stratum %} and estimates.{{ key }} = {{ alias }}.{{ key }} {% endfor %}
            {% if alias == 'bands' %} and estimates.time_since_dose = bands.time_since_dose {% endif %}
{% endfor %}
where estimates.reference_events <> coalesce(compared.events, 0)
    or (estimates.product = 'all' and estimates.events <> coalesce(bands.events, exposed.events, 0))
