-- One row per site, with the persons in its extract.
select
    site,
    count(*) as persons
from {{ ref('stg_persons') }}
group by site
