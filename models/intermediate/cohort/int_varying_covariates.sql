-- One row per cohort and covariate, with whether it differs between the persons who are followed.
select
    windows.cohort_id,
    days.covariate,
    min(days.value) <> max(days.value) as varies
from {{ ref('int_covariate_days') }} as days
inner join {{ ref('study_cohort_windows') }} as windows on days.window_id = windows.window_id
group by all

union all

select
    cohort_id,
    covariate,
    min(value) <> max(value) as varies
from {{ ref('int_pattern_values') }}
where type <> 'categorical' and pattern_id in (select risk_sets.pattern_id from {{ ref('int_risk_sets') }} as risk_sets)
group by all

union all

select
    covariates.cohort_id,
    covariates.covariate,
    min(totals.changes & covariates.change_flag) <> max(totals.changes & covariates.change_flag) as varies
from {{ ref('study_cohort_covariates') }} as covariates
inner join {{ ref('int_risk_set_totals') }} as totals on covariates.cohort_id = totals.cohort_id
where covariates.change_flag is not null
group by all
