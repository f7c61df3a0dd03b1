-- One row per person and unbroken stay. Spells that overlap or touch are one stay; a blank end is unbounded.
{{ config(materialized='view') }}

with repeated as (select * from {{ ref('stg_repeated_persons') }}),

spells as (
    select distinct
        person_key,
        coalesce(residence_start, {{ dawn() }}) as residence_start,
        coalesce(residence_end, {{ dusk() }}) as residence_end
    from repeated
),

reach as (
    select
        *,
        max(residence_end) over (
            partition by person_key order by residence_start, residence_end
            rows between unbounded preceding and 1 preceding
        ) as reached
    from spells
),

stays as (
    select
        *,
        count(case when residence_start > reached + 1 then 1 end) over (
            partition by person_key order by residence_start, residence_end
        ) as stay
    from reach
)

select
    person_key,
    min(residence_start) as residence_start,
    max(residence_end) as residence_end
from stays
group by person_key, stay

union all

select
    records.record_key as person_key,
    coalesce(records.residence_start, {{ dawn() }}) as residence_start,
    coalesce(records.residence_end, {{ dusk() }}) as residence_end
from {{ ref('land_persons') }} as records
left join repeated on records.record_key = repeated.record_key
where repeated.record_key is null and records.person_id is not null
