-- One row per site, entity and rule.
select
    site,
    entity,
    rule,
    records_checked,
    records_flagged,
    action
from {{ ref('quality_findings') }}
