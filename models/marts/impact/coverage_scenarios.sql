-- One row per stratum or total, and target coverage.
with scenarios as (select unnest(coverage_scenarios, recursive := true) from {{ ref('impact_results') }}),

impact as (select * from {{ ref('season_impact') }})

select
    scenarios.analysis,
    scenarios.site,
    scenarios.outcome,
    scenarios.age_group,
    scenarios.target_coverage,
    impact.is_total,
    scenarios.avertable,
    scenarios.avertable_lower,
    scenarios.avertable_upper,
    scenarios.avertable_as_printed,
    scenarios.avertable_as_printed_lower,
    scenarios.avertable_as_printed_upper,
    impact.ve,
    impact.ve_lower,
    impact.ve_upper,
    impact.flags,
    scenarios.reason
from scenarios
inner join impact
    on scenarios.analysis = impact.analysis
        and scenarios.site = impact.site
        and scenarios.outcome = impact.outcome
        and scenarios.age_group = impact.age_group
