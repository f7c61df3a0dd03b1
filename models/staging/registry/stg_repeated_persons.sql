-- One row per record of a person who has several. They are spells if only residence differs, else a conflict.
with repeated_ids as (
    select person_id
    from {{ ref('land_persons') }}
    where person_id is not null
    group by person_id
    having count(*) > 1
),

repeated as (
    select
        records.*,
        concat_ws('/', records.birth_date, records.birth_year) as birth,
        concat_ws(
            '/', records.site, coalesce(records.sex, ''), coalesce(records.nursing_home, false), records.covariates
        ) as attributes
    from {{ ref('land_persons') }} as records
    inner join repeated_ids on records.person_id = repeated_ids.person_id
)

select
    record_key,
    min(record_key) over person as person_key,
    min(site) over person as site,
    residence_start,
    residence_end,
    min(birth) over person <> max(birth) over person as has_conflicting_birth,
    min(birth || attributes) over person <> max(birth || attributes) over person as has_conflict,
    bool_or(unreadable is not null) over person as has_unreadable_value,
    row_number() over (
        partition by person_id, birth, attributes, residence_start, residence_end order by record_key
    ) > 1 as is_duplicate
from repeated
window person as (partition by person_id)
