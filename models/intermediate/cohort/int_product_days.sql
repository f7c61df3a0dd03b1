-- One row per window, outcome, age slice, exposure level, and product of the primary series or of a booster so far.
-- Days are summed by history of products, of which there are few, before they meet each history's doses.
{{ config(tags='leaves_spark') }}

with examples as (
    select
        cohort_id,
        product_history,
        min(person_key) as person_key
    from {{ ref('int_cohort_members') }}
    where product_history is not null
    group by cohort_id, product_history
),

products as (
    select
        examples.cohort_id,
        examples.product_history,
        greatest(doses.booster_number, 0) as booster_number,
        if(
            min(doses.product) = max(doses.product),
            min(doses.product),
            concat(min(doses.product), ' + ', max(doses.product))
        ) as product
    from {{ ref('int_doses') }} as doses
    inner join examples on doses.person_key = examples.person_key
    inner join {{ ref('study_cohorts') }} as cohorts
        on examples.cohort_id = cohorts.cohort_id and doses.pathogen = cohorts.pathogen
    group by all
),

grouped_splits as (
    select * from {{ ref('int_grouped_splits') }}
    where product_history is not null and {{ not_kept('study_cohort_parts', 'window_id') }}
),

at_risk as (
    {{ splits_by_outcome('grouped_splits', ['age_slice', 'level_id', 'product_history', 'persons']) }}
)

select
    at_risk.window_id,
    at_risk.outcome,
    at_risk.age_slice,
    at_risk.level_id,
    products.booster_number,
    products.product,
    cast(sum(at_risk.persons * ({{ days_between('at_risk.first_day', 'at_risk.last_day') }} + 1)) as bigint)
        as person_days
from at_risk
inner join {{ ref('study_cohort_windows') }} as windows on at_risk.window_id = windows.window_id
inner join {{ ref('study_cohort_levels') }} as levels
    on windows.cohort_id = levels.cohort_id and at_risk.level_id = levels.level_id
inner join products
    on levels.cohort_id = products.cohort_id
        and at_risk.product_history = products.product_history
        and levels.dose_role >= products.booster_number
where levels.status <> 'induction'
group by all
