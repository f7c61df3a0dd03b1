-- One row per record of the deaths extract. The earliest counts; on one day, a COVID-19 cause wins.
with persons as (
    select * from {{ ref('stg_person_records') }}
    where record_key = person_key
),

deaths as (select * from {{ ref('land_deaths') }}),

covid_ranks as (
    select
        deaths.record_key,
        min(case when {{ lists_code('deaths.cause', 'causes.code') }} then 1 else 2 end) as covid_rank
    from deaths
    inner join {{ ref('study_covid_causes') }} as causes
        on {{ lists_code("concat_ws(' ', deaths.cause, deaths.other_causes)", 'causes.code') }}
    group by deaths.record_key
),

records as (
    select
        deaths.*,
        persons.person_key,
        persons.site,
        covid_ranks.covid_rank,
        case
            when deaths.person_id is null then 'no_person_id'
            when persons.person_key is null then 'no_matching_person'
            when deaths.death_date is null then 'no_date'
        end as fault
    from deaths
    left join persons on deaths.person_id = persons.person_id
    left join covid_ranks on deaths.record_key = covid_ranks.record_key
)

select
    record_key,
    person_key,
    site,
    death_date,
    cause,
    other_causes,
    case
        when fault is not null then fault
        when row_number() over (partition by person_key, death_date, cause, other_causes order by record_key) > 1
            then 'duplicate'
        when row_number() over by_precedence > 1 then 'another_death_record'
    end as set_aside
from records
window by_precedence as (
    partition by person_key, fault
    order by death_date, covid_rank nulls last, cause nulls last, other_causes nulls last, record_key
)
