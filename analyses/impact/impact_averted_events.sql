-- Impact protocol, Table 3.1: events observed and averted, and the number needed to vaccinate, by site.
-- Each analysis, outcome and age group is one of the protocol's tables.
select
    analysis,
    outcome,
    age_group,
    site,
    round(events) as observed_events,
    round(averted) as averted,
    round(averted_lower) as averted_lower,
    round(averted_upper) as averted_upper,
    round(averted_per_100k, 1) as averted_per_100k,
    round(averted_per_100k_lower, 1) as averted_per_100k_lower,
    round(averted_per_100k_upper, 1) as averted_per_100k_upper,
    ceil(number_needed_to_vaccinate) as number_needed_to_vaccinate,
    ceil(number_needed_to_vaccinate_lower) as number_needed_to_vaccinate_lower,
    ceil(number_needed_to_vaccinate_upper) as number_needed_to_vaccinate_upper,
    hidden_events_at_most,
    flags,
    reason
from {{ ref('season_impact') }}
order by analysis, outcome, age_group, site = 'all', site
