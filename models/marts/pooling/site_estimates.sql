-- One row per site estimate that was pooled or could have been, whichever protocol it came from.
select
    {{ comparison_columns() }},
    site,
    cast(events as bigint) as events,
    cast(reference_events as bigint) as reference_events,
    log_hr,
    se,
    {{ effectiveness('log_hr', 'se') }},
    reportable,
    provisional,
    reason
from {{ ref('int_site_estimates') }}
order by all
