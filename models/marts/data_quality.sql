-- One row per site, entity and rule.
select
    site,
    entity,
    rule,
    records_checked,
    records_flagged,
    action,
    needs_attention,
    severity,
    tolerated_percent,
    unit,
    topic,
    finding,
    detail,
    advice
from {{ ref('quality_results') }}
