-- One row per comparison and method, where at least one site has a reportable estimate.
with comparisons as (
    select
        comparison_key,
        analysis,
        outcome,
        window_start,
        window_days,
        age_group,
        status,
        time_since_dose,
        reference,
        product,
        adjustment,
        -- A sum that lacks a site's hidden count would pass for the whole.
        case when count(events) = count(*) then sum(events) end as events,
        case when count(reference_events) = count(*) then sum(reference_events) end as reference_events,
        bool_or(provisional) as provisional
    from {{ ref('int_pooled_sites') }}
    group by all
)

select
    comparisons.analysis,
    comparisons.outcome,
    comparisons.window_start,
    cast(comparisons.window_days as integer) as window_days,
    comparisons.age_group,
    comparisons.status,
    comparisons.time_since_dose,
    comparisons.reference,
    comparisons.product,
    comparisons.adjustment,
    fits.method,
    fits.sites,
    cast(comparisons.events as bigint) as events,
    cast(comparisons.reference_events as bigint) as reference_events,
    fits.log_hr,
    fits.se,
    {{ effectiveness('fits.log_hr', 'fits.se') }},
    100 * (1 - exp(fits.hartung_knapp_upper)) as hartung_knapp_lower,
    100 * (1 - exp(fits.hartung_knapp_lower)) as hartung_knapp_upper,
    fits.tau2,
    fits.i2,
    fits.heterogeneity_p,
    fits.reportable,
    comparisons.provisional,
    fits.reason
from comparisons
inner join {{ ref('pooled_fits') }} as fits on comparisons.comparison_key = fits.comparison_key
where fits.left_out_site is null
order by all
