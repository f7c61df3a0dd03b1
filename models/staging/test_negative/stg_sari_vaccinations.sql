-- One row per landed dose of a SARI patient.
with doses as (
    {{ dose_records() }}
),

persons as (select * from {{ ref('stg_sari_persons') }})

select
    doses.record_key,
    doses.person_id,
    persons.site,
    doses.vaccination_date,
    doses.pathogen,
    doses.product,
    coalesce(doses.no_dose, case when doses.repetition is not null then 'duplicate' end) as set_aside
from doses
inner join persons on doses.person_id = persons.person_id
