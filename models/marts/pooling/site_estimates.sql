-- One row per site estimate that was pooled or could have been, whichever protocol it came from.
select
    analysis,
    site,
    outcome,
    window_start,
    cast(window_days as integer) as window_days,
    age_group,
    status,
    time_since_dose,
    reference,
    product,
    adjustment,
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
