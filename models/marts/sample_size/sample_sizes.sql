-- One row per analysis, scenario, target width and kind of interval.
select * from {{ ref('sample_size_simulations') }}
