-- One row per stratum or total, and week or block of weeks.
select unnest(weekly_impact, recursive := true) from {{ ref('impact_results') }}
