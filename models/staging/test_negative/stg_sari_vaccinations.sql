-- One row per landed dose of a SARI patient.
with doses as (
    {{ doses_by_pathogen(ref('land_vaccinations')) }}
),

repeats as (
    {{ repeated_doses() }}
),

persons as (select * from {{ ref('stg_sari_persons') }})

select
    doses.record_key,
    doses.person_id,
    persons.site,
    doses.vaccination_date,
    doses.pathogen,
    doses.product,
    coalesce(doses.no_dose, case when repeats.record_key is not null then 'duplicate' end) as set_aside
from doses
inner join persons on doses.person_id = persons.person_id
left join repeats on doses.record_key = repeats.record_key
