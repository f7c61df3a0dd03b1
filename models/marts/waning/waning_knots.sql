with candidates as (
    select
        population_id,
        outcome,
        case when reason is null then knots end as chosen_knots,
        unnest(candidate_knots) as knots,
        unnest(candidate_aics) as aic,
        unnest(candidate_reasons) as reason
    from {{ ref('waning_fits') }}
)

select
    populations.analysis,
    populations.site,
    candidates.outcome,
    candidates.knots,
    candidates.aic,
    candidates.aic - min(candidates.aic) over (partition by candidates.population_id, candidates.outcome)
        as aic_above_best,
    coalesce(candidates.knots = candidates.chosen_knots, false) as chosen,
    candidates.reason
from candidates
inner join {{ ref('int_waning_populations') }} as populations on candidates.population_id = populations.population_id
order by populations.analysis, populations.site, candidates.outcome, candidates.aic, candidates.knots
