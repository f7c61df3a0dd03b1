-- One row per stratum or total.
with seasons as (select unnest(season_impact, recursive := true) from {{ ref('impact_results') }})

select * exclude (week_start) from seasons
