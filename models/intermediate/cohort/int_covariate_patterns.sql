-- One row per cohort, sex and landed set of covariates. Those that agree on the cohort's own share a pattern_id.
with profiles as (
    select distinct
        site,
        sex,
        covariates
    from {{ ref('stg_persons') }}
),

parsed as (
    select
        *,
        {{ covariate_map('covariates') }} as by_name
    from profiles
),

patterns as (
    select
        cohorts.cohort_id,
        parsed.sex,
        parsed.covariates,
        {{ values_at('parsed.by_name', 'cohorts.pattern_columns') }} as pattern_values
    from parsed
    inner join {{ ref('study_cohorts') }} as cohorts on parsed.site = cohorts.site
)

select
    *,
    cast(dense_rank() over (order by cohort_id, sex, pattern_values) as integer) as pattern_id
from patterns
