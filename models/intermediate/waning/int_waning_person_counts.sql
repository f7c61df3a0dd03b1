-- One row per population: its site's persons, those with a usable record, and those who are followed.
{{ config(tags='leaves_spark') }}

with registered as (
    select
        site,
        count(*) as registered,
        count(case when exclusion is null then 1 end) as usable
    from {{ ref('stg_persons') }}
    group by site
),

residents as (
    select
        population_id,
        count(*) as residents
    from {{ ref('int_waning_residents') }}
    group by population_id
)

select
    populations.population_id,
    registered.registered,
    registered.usable,
    coalesce(residents.residents, 0) as residents
from {{ ref('int_waning_populations') }} as populations
inner join registered on populations.site = registered.site
left join residents on populations.population_id = residents.population_id
