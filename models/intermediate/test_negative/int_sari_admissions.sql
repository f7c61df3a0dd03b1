-- One row per analysis and SARI admission, with the dates that hold there: the site's, the country's or the study's.
with patients as (select * from {{ ref('stg_sari_patients') }}),

analyses as (select * from {{ ref('study_test_negative') }}),

places as (
    select
        analysis,
        unnest(places, recursive := true)  -- noqa: AL03
    from analyses
)

select
    analyses.analysis,
    patients.* exclude (set_aside, has_unreadable_value),  -- noqa: RF02
    coalesce(sites.season_start, countries.season_start, analyses.season_start) as season_start,
    coalesce(sites.period_first, countries.period_first, analyses.period_first, {{ dawn() }}) as period_first,
    coalesce(sites.period_last, countries.period_last, analyses.period_last, {{ dusk() }}) as period_last
from patients
cross join analyses
left join places as sites
    on analyses.analysis = sites.analysis and sites.scope = 'site' and lower(patients.site) = lower(sites.name)
left join places as countries
    on
        analyses.analysis = countries.analysis
        and countries.scope = 'country' and lower(patients.country) = lower(countries.name)
where patients.set_aside is null
