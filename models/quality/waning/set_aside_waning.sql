-- One row per record of the variant shares or area indicators that no waning analysis uses.
{{ config(materialized='view') }}

with areas as (
    select
        source_file,
        record_number,
        case
            when area is null
                or median_income + vacant_housing + poverty + uninsured + high_school + assisted_income is null
                then 'incomplete'
        end as fault,
        row_number() over (partition by area, fault order by record_key) as repeat_number
    from {{ ref('land_area_indicators') }}
)

select
    'variant_shares' as entity,
    landed.source_file,
    cast(landed.record_number as bigint) as record_number,
    staged.set_aside as reason
from {{ ref('stg_variant_shares') }} as staged
inner join {{ ref('land_variant_shares') }} as landed on staged.record_key = landed.record_key
where staged.set_aside is not null
union all
select
    'area_indicators' as entity,
    source_file,
    cast(record_number as bigint) as record_number,
    'incomplete_or_duplicate' as reason
from areas
where fault is not null or repeat_number > 1
