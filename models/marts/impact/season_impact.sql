-- One row per stratum or total.
select unnest(season_impact, recursive := true) from {{ ref('impact_results') }}
