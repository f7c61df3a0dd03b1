-- One row per population, day of the period and product.
{{ config(tags='leaves_spark') }}

select
    population_id,
    dose_day,
    product,
    is_listed,
    count(*) as doses
from {{ ref('int_waning_doses') }}
where dose_day >= 0
group by population_id, dose_day, product, is_listed
