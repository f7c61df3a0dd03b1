-- Table S3: the analysed patients by exposure and test result, as number (column percent).
with cells as (
    select
        *,
        patients || coalesce(printf(' (%.1f)', percent), '') as cell
    from {{ ref('test_negative_characteristics') }}
)

select
    analysis,
    characteristic,
    level,
    max(cell) filter (is_total) as total,
    max(cell) filter (exposure = 'exposed' and result = 'positive') as exposed_cases,
    max(cell) filter (exposure = 'exposed' and result = 'negative') as exposed_controls,
    max(cell) filter (exposure = 'unexposed' and result = 'positive') as unexposed_cases,
    max(cell) filter (exposure = 'unexposed' and result = 'negative') as unexposed_controls
from cells
group by analysis, characteristic, level
order by analysis, characteristic, level
