-- One row per population and area that someone in it lives in. Deprivation is high above the median person's index.
with inhabitants as (
    select
        population_id,
        area,
        1 as persons
    from {{ ref('int_waning_residents') }}
    where area is not null
    union all
    select
        population_id,
        area,
        cast(added as decimal(18, 6)) as persons
    from {{ ref('int_waning_strata') }}
    where area is not null
),

areas as (
    select
        inhabitants.population_id,
        inhabitants.area,
        indexed.deprivation_index,
        sum(inhabitants.persons) as persons
    from inhabitants
    inner join {{ ref('study_waning_areas') }} as indexed on inhabitants.area = indexed.area
    group by inhabitants.population_id, inhabitants.area, indexed.deprivation_index
),

ranked as (
    select
        population_id,
        deprivation_index,
        sum(persons) over (partition by population_id order by deprivation_index) as persons_up_to_here,
        sum(persons) over (partition by population_id) as all_persons
    from areas
),

medians as (
    select
        population_id,
        min(deprivation_index) as median_index
    from ranked
    where 2 * persons_up_to_here >= all_persons
    group by population_id
)

select
    areas.population_id,
    areas.area,
    areas.deprivation_index,
    case when areas.deprivation_index > medians.median_index then 'high' else 'low' end as deprivation
from areas
inner join medians on areas.population_id = medians.population_id
