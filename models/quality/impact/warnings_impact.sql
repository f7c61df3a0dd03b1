-- One row per caution about an impact analysis.
with warnings as (select unnest(warnings, recursive := true) from {{ ref('impact_results') }})

select
    analysis,
    site,
    topic,
    message
from warnings
