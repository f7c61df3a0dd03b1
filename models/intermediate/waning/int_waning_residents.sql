-- One row per population and person who is present on its first day. Days count from that day, which is day 0.
with populations as (select * from {{ ref('int_waning_populations') }}),

persons as (select * from {{ ref('stg_persons') }}),

spells as (select * from {{ ref('stg_residence_spells') }}),

ages as (select * from {{ ref('study_waning_ages') }}),

present as (
    select
        populations.population_id,
        populations.plan_id,
        persons.person_key,
        persons.sex,
        {{ age_on('persons', 'populations.first_day') }} as age,
        {{ covariate_values('persons.covariates', 'populations.column_names') }} as covariate_values,
        case
            when populations.area_column is not null
                then {{ covariate_value('persons.covariates', 'populations.area_column') }}
        end as area,
        {{ days_between(
            'populations.first_day',
            'least(populations.last_day, spells.residence_end, coalesce(persons.death_date, populations.last_day))'
        ) }} as last_day_present
    from persons
    inner join populations on persons.site = populations.site
    inner join spells on persons.person_key = spells.person_key
    where persons.exclusion is null
        and populations.first_day between spells.residence_start and spells.residence_end
)

select
    present.population_id,
    present.person_key,
    present.sex,
    present.age,
    ages.age_group,
    ages.age_subgroup,
    present.covariate_values,
    present.area,
    present.last_day_present
from present
inner join ages on present.plan_id = ages.plan_id and present.age = ages.age
where present.last_day_present >= 0
