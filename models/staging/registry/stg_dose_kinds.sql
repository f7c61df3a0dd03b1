-- One row per site, or none, and way in which a dose is landed, with what that means.
with landed as (
    select distinct
        product,
        pathogen,
        status,
        product as landed_product,
        pathogen as landed_pathogen
    from {{ ref('land_vaccinations') }}
),

meanings as (
    {{ doses_by_pathogen('landed', ['landed_product', 'landed_pathogen']) }}
),

sites as (
    select site from {{ ref('stg_sites') }}
    union
    select null as site
)

select
    cast(row_number() over in_order as integer) as kind_id,
    sites.site,
    meanings.landed_product,
    meanings.landed_pathogen,
    meanings.status,
    meanings.pathogen,
    meanings.product,
    meanings.no_dose
from meanings
cross join sites
window in_order as (
    order by
        sites.site,
        meanings.pathogen,
        meanings.product,
        meanings.landed_product,
        meanings.landed_pathogen,
        meanings.status
)
