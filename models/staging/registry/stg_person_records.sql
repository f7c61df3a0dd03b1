-- One row per record of the persons extract. A person's key is the key of their first record.
{{ config(materialized='view') }}

select
    records.record_key,
    coalesce(repeated.person_key, records.record_key) as person_key,
    coalesce(repeated.person_key = records.record_key, records.person_id is not null) as is_first_record,
    records.person_id,
    coalesce(repeated.site, records.site) as site,
    records.sex,
    case when repeated.has_conflicting_birth is not true then records.birth_date end as birth_date,
    case when repeated.has_conflicting_birth is not true then records.birth_year end as birth_year,
    coalesce(records.nursing_home, false) as nursing_home,
    coalesce(records.covariates, '{}') as covariates,
    case
        when repeated.has_conflict then 'conflicting_records'
        when records.sex is null or (records.birth_date is null and records.birth_year is null)
            then 'missing_birth_or_sex'
        when repeated.has_unreadable_value or records.unreadable is not null then 'unreadable_value'
    end as exclusion,
    case
        when records.person_id is null then 'no_person_id'
        when repeated.is_duplicate then 'duplicate'
    end as set_aside
from {{ ref('land_persons') }} as records
left join {{ ref('stg_repeated_persons') }} as repeated on records.record_key = repeated.record_key
