-- One row per landed diagnosis of a SARI patient.
with diagnoses as (select * from {{ ref('land_conditions') }}),

persons as (select * from {{ ref('stg_sari_persons') }})

select
    diagnoses.record_key,
    diagnoses.person_id,
    persons.site,
    diagnoses.code,
    diagnoses.diagnosis_date,
    case
        when diagnoses.unreadable is not null then 'unreadable'
        when diagnoses.code is null then 'no_code'
        when
            row_number() over (
                partition by diagnoses.person_id, diagnoses.code, diagnoses.diagnosis_date, diagnoses.unreadable
                order by diagnoses.record_key
            ) > 1
            then 'duplicate'
    end as set_aside
from diagnoses
inner join persons on diagnoses.person_id = persons.person_id
