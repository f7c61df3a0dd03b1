-- One row per record of the vaccinations extract. An undated dose is kept: each protocol has its rule for it.
with records as (
    {{ records_of_persons(
        ref('land_vaccinations'),
        'vaccination_date',
        "when records.product = 'OTHER_DISEASE' then 'other_disease'"
    ) }}
)

select
    record_key,
    person_key,
    site,
    vaccination_date,
    product,
    case
        when fault is not null then fault
        when row_number() over same_day = 1 then null
        when product is not distinct from lag(product) over same_day then 'duplicate'
        when product is null then 'replaced_by_known_product'
    end as set_aside
from records
window same_day as (partition by person_key, fault, vaccination_date order by product nulls last, record_key)
