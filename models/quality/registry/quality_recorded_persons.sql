-- One row per site and day of a last dose: who was vaccinated, who died, and who has a test, an admission or a death.
-- Only doses of a schedule make a series.
{{ config(tags='leaves_spark') }}

with doses as (
    select
        person_key,
        vaccination_date,
        series_length
    from {{ ref('int_doses') }}

    union all

    select
        undated.person_key,
        {{ dusk() }} as vaccination_date,
        kinds.series_length
    from {{ ref('stg_dose_records') }} as undated
    inner join {{ ref('int_dose_kinds') }} as kinds on undated.kind_id = kinds.kind_id
    where undated.set_aside is null and undated.vaccination_date is null
),

vaccinees as (
    select
        person_key,
        max(vaccination_date) as last_dose_date,
        count(series_length) as doses,
        max(series_length) as primary_doses
    from doses
    group by person_key
),

recorded as (
    select person_key from {{ ref('stg_lab_tests') }}
    union
    select person_key from {{ ref('stg_admissions') }}
)

select
    persons.site,
    vaccinees.last_dose_date,
    count(*) as persons,
    count(*) filter (where recorded.person_key is not null or persons.death_date is not null) as with_other_record,
    count(*) filter (where vaccinees.doses > 1) as with_several_doses,
    count(*) filter (where vaccinees.doses < vaccinees.primary_doses) as with_first_dose_only,
    count(persons.death_date) filter (where vaccinees.doses < vaccinees.primary_doses) as deaths_between_doses,
    count(persons.death_date) as deaths,
    min(persons.death_date) as first_death_date,
    max(persons.death_date) as last_death_date,
    count(*) filter (
        where coalesce(year(persons.birth_date), persons.birth_year) not between 1901 and year(current_date)
    ) as with_implausible_birth
from {{ ref('stg_persons') }} as persons
left join vaccinees on persons.person_key = vaccinees.person_key
left join recorded on persons.person_key = recorded.person_key
group by persons.site, vaccinees.last_dose_date
