-- Fails if a patient is excluded for a reason that the flow does not list, or is lost on the way to the fit.
select estimates.analysis
from {{ ref('test_negative_effectiveness') }} as estimates
left join {{ ref('test_negative_flow') }} as flow
    on estimates.analysis = flow.analysis and flow.is_total and flow.step = 'analysed'
where
    estimates.subgroup = 'all' and estimates.time_since_dose = 'any'
    and coalesce(flow.patients_remaining, 0)
    != estimates.exposed_cases + estimates.exposed_controls + estimates.unexposed_cases + estimates.unexposed_controls
