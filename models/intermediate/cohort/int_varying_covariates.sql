-- One row per cohort and covariate, with whether it differs between the persons who are followed.
select
    cohort_id,
    covariate,
    min(coalesce(value, '')) <> max(coalesce(value, '')) as varies
from {{ ref('int_pattern_values') }}
where pattern_id in (select risk_sets.pattern_id from {{ ref('int_risk_sets') }} as risk_sets)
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
