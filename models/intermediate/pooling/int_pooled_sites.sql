-- One row per site estimate that is pooled. Only estimates that agree on every key share a comparison.
select
    *,
    dense_rank() over (
        order by
            analysis, outcome, window_start, window_days, age_group,
            status, time_since_dose, reference, product, adjustment
    ) as comparison_key
from {{ ref('int_site_estimates') }}
where reportable and adjustment = 'full'
