-- One row per record of the deaths extract. A person's earliest counts, and carries the causes of them all.
with persons as (
    select * from {{ ref('stg_person_records') }}
    where is_first_record
),

records as (
    select
        deaths.*,
        persons.person_key,
        persons.site,
        case
            when deaths.person_id is null then 'no_person_id'
            when persons.person_key is null then 'no_matching_person'
            when deaths.death_date is null then 'no_date'
        end as fault
    from {{ ref('land_deaths') }} as deaths
    left join persons on deaths.person_id = persons.person_id
),

several as (
    select
        person_key,
        {{ joined('cause') }} as causes,
        {{ joined('other_causes') }} as other_causes
    from records
    where fault is null and person_key in (
            select used.person_key from records as used
            where used.fault is null
            group by used.person_key
            having count(*) > 1
        )
    group by person_key
),

judged as (
    select
        *,
        case
            when fault is not null then fault
            when row_number() over (partition by person_key, death_date, cause, other_causes order by record_key) > 1
                then 'duplicate'
            when row_number() over earliest_first > 1 then 'another_death_record'
        end as set_aside
    from records
    window earliest_first as (
        partition by person_key, fault order by death_date, cause nulls last, other_causes nulls last, record_key
    )
)

select
    judged.record_key,
    judged.person_key,
    judged.site,
    judged.death_date,
    coalesce(judged.cause, split_part(several.causes, ' ', 1)) as cause,
    coalesce(several.causes, judged.cause) as causes,
    coalesce(several.other_causes, judged.other_causes) as other_causes,
    judged.set_aside
from judged
left join several on judged.person_key = several.person_key and judged.set_aside is null
