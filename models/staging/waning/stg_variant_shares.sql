-- One row per record of `variant_shares`, with its week's Monday and its share in percent.
with records as (
    select
        record_key,
        site,
        cast(date_trunc('week', week_start) as date) as week_start,
        variant,
        share,
        -- A file with no share above 1 holds proportions.
        case when max(share) over (partition by source_file) <= 1 then 100 else 1 end as to_percent
    from {{ ref('land_variant_shares') }}
)

select
    record_key,
    site,
    week_start,
    variant,
    share * to_percent as share,
    case
        when week_start is null or variant is null or share is null then 'incomplete'
        when share * to_percent not between 0 and 100 then 'share_out_of_range'
        when min(share) over one_share < max(share) over one_share then 'conflicting_shares'
        when record_key > min(case when share is not null then record_key end) over one_share then 'duplicate'
    end as set_aside
from records
window one_share as (partition by site, week_start, variant)
