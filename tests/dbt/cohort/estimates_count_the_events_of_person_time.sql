-- The events beside an estimate, counted as the model was fitted, are those of person_time.
{% set stratum = 'analysis, site, outcome, window_start, age_group' %}

with claimed as (
    select
        {{ stratum }},
        status,
        time_since_dose,
        events
    from {{ ref('site_effectiveness') }}
    where product = 'all'

    union

    select
        {{ stratum }},
        reference as status,
        'any' as time_since_dose,
        reference_events as events
    from {{ ref('site_effectiveness') }}
)

select claimed.*
from claimed
left join {{ ref('person_time') }} as counted
    on claimed.status = counted.status
        and claimed.time_since_dose in ('any', counted.time_since_dose)
        {% for key in stratum.split(', ') %}
            and claimed.{{ key }} = counted.{{ key }}
        {% endfor %}
group by all
having claimed.events <> coalesce(sum(counted.events), 0)
