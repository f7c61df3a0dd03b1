-- One row per series of estimates and shape of curve.
select unnest(decay_fits, recursive := true) from {{ ref('impact_results') }}
