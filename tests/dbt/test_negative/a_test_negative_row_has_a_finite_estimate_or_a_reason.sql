select
    analysis,
    subgroup,
    time_since_dose,
    adjustment
from {{ ref('test_negative_effectiveness') }}
where (reason is null) != coalesce(ve < 100 and isfinite(ve_lower) and ve between ve_lower and ve_upper, false)
