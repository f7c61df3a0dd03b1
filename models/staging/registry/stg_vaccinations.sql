-- One row per record of the vaccinations extract. An undated dose is kept: each protocol has its rule for it.
with records as (
    {{ records_of_persons(
        ref('land_vaccinations'),
        'vaccination_date',
        "when records.product = 'OTHER_DISEASE' then 'other_disease'"
    ) }}
),

same_day as ({{ lookalikes(ref('land_vaccinations'), ['vaccination_date']) }}),

superseded as (
    select
        record_key,
        row_number() over known_first > 1 and product is not distinct from lag(product) over known_first
            as is_duplicate,
        row_number() over known_first > 1 and product is null as is_blank
    from same_day
    where product is distinct from 'OTHER_DISEASE'
    window known_first as (partition by person_id, vaccination_date order by product nulls last, record_key)
)

select
    record_key,
    person_key,
    site,
    vaccination_date,
    product,
    case
        when fault is not null then fault
        when record_key in (select superseded.record_key from superseded where superseded.is_duplicate)
            then 'duplicate'
        when record_key in (select superseded.record_key from superseded where superseded.is_blank)
            then 'replaced_by_known_product'
    end as set_aside
from records
