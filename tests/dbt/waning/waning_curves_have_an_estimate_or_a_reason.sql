select
    analysis,
    site,
    outcome,
    subgroup,
    curve,
    day
from {{ ref('waning_curves') }}
where coalesce(isfinite(log_hr) and isfinite(se), false) = (reason is not null)
