-- One row per series of estimates and shape of curve.
with fits as (select unnest(decay_fits, recursive := true) from {{ ref('impact_results') }})

select
    analysis,
    site,
    outcome,
    age_group,
    decay,
    chosen,
    windows,
    ve0,
    a,
    b,
    var_ve0,
    var_a,
    var_b,
    cov_ve0_a,
    cov_ve0_b,
    cov_a_b,
    rss,
    dispersion,
    aic,
    bic,
    flags,
    reason
from fits
