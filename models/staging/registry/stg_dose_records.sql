-- One row per record of the vaccinations extract. Its texts stand in stg_dose_kinds, since they are slow to store.
select
    doses.record_key,
    persons.person_key,
    kinds.kind_id,
    doses.vaccination_date,
    case
        when doses.person_id is null then 'no_person_id'
        when persons.person_key is null then 'no_matching_person'
        when kinds.no_dose is not null then kinds.no_dose
        when doses.vaccination_date > persons.death_date then 'after_death'
        else repeats.repetition
    end as set_aside
from {{ ref('land_vaccinations') }} as doses
left join {{ ref('stg_persons') }} as persons on doses.person_id = persons.person_id
left join {{ ref('stg_dose_kinds') }} as kinds
    on persons.site is not distinct from kinds.site
        and doses.product is not distinct from kinds.landed_product
        and doses.pathogen is not distinct from kinds.landed_pathogen
        and doses.status is not distinct from kinds.status
left join {{ ref('stg_repeated_doses') }} as repeats on doses.record_key = repeats.record_key
