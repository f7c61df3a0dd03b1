-- One row per site estimate that is pooled. Only estimates that agree on every key share a comparison.
select
    *,
    dense_rank() over (order by {{ comparison_columns() }}) as comparison_key
from {{ ref('int_site_estimates') }}
where reportable and adjustment = 'full'
