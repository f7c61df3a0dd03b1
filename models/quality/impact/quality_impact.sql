-- One row per site in the weekly_counts extract. A faulty row is refused, so only unused ones are counted.
with findings as (select unnest(findings, recursive := true) from {{ ref('impact_results') }})

select
    site,
    'weekly_counts' as entity,
    'in_no_impact_analysis' as rule,
    records_checked,
    records_flagged,
    'set aside' as action
from findings
