-- One row per stratum, exposure level, fixed categorical covariate and value, with its person-days.
-- Many covariates make nearly every person a pattern, and a few have few combinations. So days are summed by bundles.
{{ config(tags='leaves_spark') }}
{% set covariates_in_a_bundle = 5 %}

with bundles as (
    select
        cohort_id,
        covariate,
        floor((row_number() over (partition by cohort_id order by covariate) - 1) / {{ covariates_in_a_bundle }})
            as bundle
    from {{ ref('study_cohort_covariates') }}
    where type = 'categorical' and covariate <> 'region'
),

categories as {{ read_afresh() }} (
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

splits as (
    select
        splits.*,
        splits.case_key is null and splits.last_day <= windows.complete_until as is_whole
    from {{ ref('int_grouped_splits') }} as splits
    inner join {{ ref('study_cohort_windows') }} as windows on splits.window_id = windows.window_id
    where {{ not_kept('study_cohort_parts', 'window_id', 'splits') }}
),

-- No outcome cuts a whole split, so its dates do not matter: n days count as n persons on one.
grouped_splits as (
    select
        splits.window_id,
        splits.case_key,
        splits.age_slice,
        splits.level_id,
        combinations.combination,
        false as is_entry,
        false as is_first_in_level,
        cast(null as date) as case_left_level_on,
        if(splits.is_whole, {{ dawn() }}, splits.first_day) as first_day,
        if(splits.is_whole, {{ dawn() }}, splits.last_day) as last_day,
        sum(splits.persons * if(splits.is_whole, {{ days_between('splits.first_day', 'splits.last_day') }} + 1, 1))
            as persons
    from splits
    inner join combinations on splits.pattern_id = combinations.pattern_id
    group by all
),

by_combination as (
    {{ splits_by_outcome('grouped_splits', ['age_slice', 'level_id', 'combination', 'persons']) }}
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
    cast(sum(days.persons * ({{ days_between('days.first_day', 'days.last_day') }} + 1)) as bigint) as person_days
from by_combination as days
inner join members on days.combination = members.combination
inner join {{ ref('study_cohort_age_groups') }} as age_groups
    on members.cohort_id = age_groups.cohort_id and days.age_slice between age_groups.youngest and age_groups.oldest
group by all
