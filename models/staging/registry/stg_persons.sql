-- One row per person. `exclusion` says why a person can enter no analysis.
with deaths as (
    select * from {{ ref('stg_deaths') }}
    where set_aside is null
)

select
    persons.person_key,
    persons.person_id,
    persons.site,
    persons.sex,
    persons.birth_date,
    persons.birth_year,
    persons.nursing_home,
    persons.covariates,
    deaths.death_date,
    persons.exclusion
from {{ ref('stg_person_records') }} as persons
left join deaths on persons.person_key = deaths.person_key
where persons.is_first_record
