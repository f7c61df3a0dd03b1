-- One row per curve and week.
select unnest(weekly_effectiveness, recursive := true) from {{ ref('impact_results') }}
