-- Text that names no known product is pooled: it may be anything that someone typed.
with doses as (
    select
        populations.analysis,
        populations.site,
        cast(date_trunc('week', populations.first_day + counts.dose_day) as date) as week_start,
        coalesce(products.product, 'unknown') as product,
        products.maker as manufacturer,
        counts.is_listed as listed,
        counts.doses
    from {{ ref('int_waning_dose_counts') }} as counts
    inner join {{ ref('int_waning_populations') }} as populations on counts.population_id = populations.population_id
    left join {{ ref('study_products') }} as products on counts.product = products.product
)

select
    analysis,
    site,
    week_start,
    product,
    manufacturer,
    listed,
    cast(sum(doses) as bigint) as doses
from doses
group by analysis, site, week_start, product, manufacturer, listed
order by analysis, site, week_start, product
