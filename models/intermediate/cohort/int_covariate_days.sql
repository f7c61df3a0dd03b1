-- One row per stratum, exposure level, fixed categorical covariate and value, with its person-days.
-- Many covariates make nearly every person a pattern, and a few have few combinations. So days are summed by bundles.
{% set covariates_in_a_bundle = 8 %}

with bundles as (
    select
        cohort_id,
        covariate,
        floor((row_number() over (partition by cohort_id order by covariate) - 1) / {{ covariates_in_a_bundle }})
            as bundle
    from {{ ref('study_cohort_covariates') }}
    where type = 'categorical' and covariate <> 'region'
),

categories as not materialized (
    select
        patterns.cohort_id,
        patterns.pattern_id,
        patterns.covariate,
        coalesce(patterns.value, 'missing') as value,
        coalesce(bundles.bundle, -1) as bundle  -- region, which has many levels, and sex
    from {{ ref('int_pattern_values') }} as patterns
    left join bundles on patterns.cohort_id = bundles.cohort_id and patterns.covariate = bundles.covariate
    where patterns.type = 'categorical'
),

combinations as (
    select
        pattern_id,
        bundle,
        bit_xor({{ fingerprint(["concat(cohort_id, ' ', covariate, ' ', value)"]) }}) as combination
    from categories
    group by pattern_id, bundle
),

examples as (
    select
        combination,
        bundle,
        min(pattern_id) as pattern_id
    from combinations
    group by combination, bundle
),

by_combination as (
    select
        risk_sets.window_id,
        risk_sets.outcome,
        risk_sets.age_slice,
        risk_sets.level_id,
        combinations.combination,
        sum(cast(risk_sets.persons as bigint) * (risk_sets.last_day - risk_sets.first_day + 1)) as person_days
    from {{ ref('int_risk_sets') }} as risk_sets
    inner join combinations on risk_sets.pattern_id = combinations.pattern_id
    where {{ not_kept('study_cohort_parts', 'window_id', 'risk_sets') }}
    group by all
),

members as (
    select
        examples.combination,
        categories.cohort_id,
        categories.covariate,
        categories.value
    from categories
    inner join examples on categories.pattern_id = examples.pattern_id and categories.bundle = examples.bundle
)

select
    days.window_id,
    days.outcome,
    age_groups.age_group,
    days.level_id,
    members.covariate,
    members.value,
    cast(sum(days.person_days) as bigint) as person_days
from by_combination as days
inner join members on days.combination = members.combination
inner join {{ ref('study_cohort_age_groups') }} as age_groups
    on members.cohort_id = age_groups.cohort_id and days.age_slice between age_groups.youngest and age_groups.oldest
group by all
