-- One row per record of the vaccinations extract. Its texts stand in stg_dose_kinds, since they are slow to store.
with doses as (
    {{ records_of_persons(ref('land_vaccinations'), 'vaccination_date') }}
)

select
    doses.record_key,
    doses.person_key,
    kinds.kind_id,
    doses.vaccination_date,
    case
        when doses.person_key is null then doses.fault
        else coalesce(kinds.no_dose, doses.fault, repeats.repetition)
    end as set_aside
from doses
left join {{ ref('stg_dose_kinds') }} as kinds
    on doses.site is not distinct from kinds.site
        and doses.product is not distinct from kinds.landed_product
        and doses.pathogen is not distinct from kinds.landed_pathogen
        and doses.status is not distinct from kinds.status
left join {{ ref('stg_repeated_doses') }} as repeats on doses.record_key = repeats.record_key
