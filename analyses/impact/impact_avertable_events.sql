-- Impact protocol, Table 3.2: events avertable at a coverage of 50% or more, by site.
-- A site has no row for a target that it has reached.
select
    analysis,
    outcome,
    age_group,
    target_coverage,
    site,
    round(avertable) as avertable,
    round(avertable_lower) as avertable_lower,
    round(avertable_upper) as avertable_upper,
    round(avertable_as_printed) as avertable_as_printed,
    round(avertable_as_printed_lower) as avertable_as_printed_lower,
    round(avertable_as_printed_upper) as avertable_as_printed_upper,
    flags,
    reason
from {{ ref('coverage_scenarios') }}
where target_coverage >= 50
order by analysis, outcome, age_group, target_coverage, site = 'all', site
