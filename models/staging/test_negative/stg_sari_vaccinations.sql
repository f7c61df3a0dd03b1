-- One row per landed dose of a SARI patient.
with doses as (select * from {{ ref('land_vaccinations') }}),

persons as (select * from {{ ref('stg_sari_persons') }})

select
    doses.record_key,
    doses.person_id,
    persons.site,
    doses.vaccination_date,
    doses.product,
    case
        when doses.product = 'OTHER_DISEASE' then 'other_disease'
        when
            row_number() over (
                partition by doses.person_id, doses.vaccination_date, doses.product order by doses.record_key
            ) > 1
            then 'duplicate'
        when
            doses.product is null
            and bool_or(doses.product != 'OTHER_DISEASE') over (partition by doses.person_id, doses.vaccination_date)
            then 'duplicate'
    end as set_aside
from doses
inner join persons on doses.person_id = persons.person_id
