-- The rows of the pilot's forest plots: each site's estimate, with its weight under both methods.
select
    analysis,
    outcome,
    age_group,
    window_start,
    status,
    time_since_dose,
    reference,
    site,
    estimates.events,
    printf('%.1f%% (%.1f; %.1f)', estimates.ve, estimates.ve_lower, estimates.ve_upper) as effectiveness,
    round(max(weights.weight) filter (where weights.method = 'fixed'), 1) as fixed_weight,
    round(max(weights.weight) filter (where weights.method = 'paule_mandel'), 1) as random_weight
from {{ ref('site_estimates') }} as estimates
inner join {{ ref('site_weights') }} as weights
    using ({{ comparison_columns() }}, site)  -- noqa: ST07
where estimates.product = 'all'
group by all
order by all
