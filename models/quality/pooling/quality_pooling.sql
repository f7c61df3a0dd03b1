-- One row per site that sent estimates, with the fully adjusted ones that no analysis could pool.
with records as (
    select
        site,
        bool_or(reportable) as is_pooled
    from {{ ref('received_estimates') }}
    where adjustment = 'full'
    group by site, source, record_number
)

select
    site,
    'site_estimates' as entity,
    'not_reportable' as rule,
    count(*) as records_checked,
    count(*) filter (where not is_pooled) as records_flagged,
    'not pooled' as action
from records
group by site
