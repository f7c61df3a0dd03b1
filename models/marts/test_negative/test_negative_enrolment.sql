-- One row per analysis, country, site, week of onset and test result in which a patient was enrolled.
select
    analysis,
    country,
    site,
    cast(date_trunc('week', onset_date) as date) as week_start,
    result,
    count(*) as enrolled,
    count(*) filter (exclusion is null) as analysed
from {{ ref('int_sari_samples') }}
where onset_date is not null and result in ('positive', 'negative')
group by all
order by all
