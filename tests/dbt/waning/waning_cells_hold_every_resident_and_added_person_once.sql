with members as (
    select
        population_id,
        residents as persons
    from {{ ref('int_waning_person_counts') }}
    union all
    select
        population_id,
        added as persons
    from {{ ref('int_waning_strata') }}
),

expected as (
    select
        population_id,
        sum(persons) as persons
    from members
    group by population_id
)

select
    expected.population_id,
    cells.outcome
from expected
left join {{ ref('int_waning_cells') }} as cells on expected.population_id = cells.population_id
group by expected.population_id, cells.outcome, expected.persons
having abs(coalesce(sum(cells.persons), 0) - expected.persons) > 0.01
