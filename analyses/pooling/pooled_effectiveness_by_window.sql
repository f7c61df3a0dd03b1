-- The protocols' main table: pooled effectiveness by window, for each dose and time since it.
select
    analysis,
    outcome,
    age_group,
    status,
    time_since_dose,
    reference,
    window_start,
    window_start + window_days - 1 as window_end,
    sites,
    case
        when reportable then printf('%.1f%% (%.1f; %.1f)', ve, ve_lower, ve_upper) else reason
    end as effectiveness,
    round(i2) as i2
from {{ ref('pooled_effectiveness') }}
where method = 'paule_mandel' and product = 'all'
order by all
