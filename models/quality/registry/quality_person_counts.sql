-- One row per site: who was vaccinated and who died, from which the signs of immortal time are read.
{{ config(materialized='view') }}

select
    site,
    sum(persons) as persons,
    sum(case when last_dose_date is null then persons else 0 end) as without_dose,
    sum(with_several_doses) as with_several_doses,
    sum(with_first_dose_only) as with_first_dose_only,
    sum(deaths_between_doses) as deaths_between_doses,
    sum(deaths) as deaths,
    max(last_death_date) - min(first_death_date) + 1 as days_with_deaths,
    sum(with_implausible_birth) as with_implausible_birth
from {{ ref('quality_recorded_persons') }}
group by site
