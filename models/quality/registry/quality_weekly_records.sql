-- One row per site, entity and week that has records. A record counts even if set aside: the feed delivered it.
select
    site,
    entity,
    cast(date_trunc('week', record_date) as date) as week_start,
    max(record_date) as last_record_date,
    cast(sum(records) as bigint) as records
from {{ ref('quality_daily_records') }}
where
    site is not null and year(record_date) between 2020 and 2200  -- placeholder dates would add centuries of weeks
    and coalesce(set_aside, '') not in ('other_disease', 'after_death')
group by site, entity, cast(date_trunc('week', record_date) as date)
