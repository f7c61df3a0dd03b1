-- The booster report's Tables 7 to 12: a row for each window, and a column for each booster and band.
{% set bands = {
    'any': 'overall', '<12 weeks': 'under_12_weeks', '12-24 weeks': 'weeks_12_to_24', '24+ weeks': 'later'
} %}

select
    analysis,
    outcome,
    age_group,
    window_start,
    {% for booster in [1, 2, 3] %}
        {% for band, name in bands.items() %}
            max(printf('%.1f%% (%.1f; %.1f)', ve, ve_lower, ve_upper))
            filter (where status = 'booster_{{ booster }}' and time_since_dose = '{{ band }}')
                as booster_{{ booster }}_{{ name }},
        {% endfor %}
    {% endfor %}
    reference
from {{ ref('pooled_effectiveness') }}
where method = 'paule_mandel' and product = 'all' and status like 'booster%'
group by all
order by all
