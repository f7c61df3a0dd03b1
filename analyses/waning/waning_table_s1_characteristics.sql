-- Table S1 of the waning protocol: the population, its uptake by manufacturer, and its outcomes.
pivot (
    select
        analysis,
        site,
        characteristic,
        level,
        if(manufacturer = 'all', measure, manufacturer) as heading,
        format('{:,} ({:.2f}%)', persons, percent) as cell
    from {{ ref('waning_characteristics') }}
) on heading using first(cell)
order by analysis, site, characteristic != 'all', characteristic, level
