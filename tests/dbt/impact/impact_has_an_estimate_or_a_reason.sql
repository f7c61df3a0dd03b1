-- A row has a finite estimate or a reason, never both and never neither.
{% set estimates = {
    'weekly_effectiveness': 've',
    'weekly_impact': 'averted',
    'season_impact': 'averted',
    'coverage_scenarios': 'avertable',
    'weekly_coverage_scenarios': 'avertable',
} %}

{% for mart, estimate in estimates.items() %}
    select
        '{{ mart }}' as mart,
        analysis
    from {{ ref(mart) }}
    where coalesce(isfinite({{ estimate }}), false) = (reason is not null)
    {% if not loop.last %}union all{% endif %}
{% endfor %}
