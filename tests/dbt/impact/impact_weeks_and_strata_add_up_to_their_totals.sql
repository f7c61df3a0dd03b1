-- Each row of season_impact, a total or not, is the sum of the periods of the strata in it.
select
    seasons.analysis,
    seasons.site,
    seasons.outcome,
    seasons.age_group
from {{ ref('season_impact') }} as seasons
left join {{ ref('weekly_impact') }} as periods
    on seasons.analysis = periods.analysis
        and seasons.site in (periods.site, 'all')
        and seasons.outcome = periods.outcome
        and seasons.age_group in (periods.age_group, 'all')
        and not periods.is_total
group by seasons.analysis, seasons.site, seasons.outcome, seasons.age_group, seasons.events, seasons.averted
having abs(seasons.events - coalesce(sum(periods.events), 0)) > 0.001
    or abs(seasons.averted - coalesce(sum(periods.averted), 0)) > 0.001
