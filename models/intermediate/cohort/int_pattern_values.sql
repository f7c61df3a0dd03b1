-- One row per covariate pattern and covariate, with its value as text. Null is blank.
{{ config(tags='leaves_spark') }}

with patterns as (
    select distinct
        cohort_id,
        pattern_id,
        sex,
        pattern_values
    from {{ ref('int_covariate_patterns') }}
)

select
    patterns.cohort_id,
    patterns.pattern_id,
    covariates.covariate,
    covariates.type,
    {{ item_at('patterns.pattern_values', 'covariates.pattern_position') }} as value
from patterns
inner join {{ ref('study_cohort_covariates') }} as covariates on patterns.cohort_id = covariates.cohort_id
where covariates.pattern_position is not null

union all

select
    cohort_id,
    pattern_id,
    'sex' as covariate,
    'categorical' as type,
    sex as value
from patterns
