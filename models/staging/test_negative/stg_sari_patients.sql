-- One row per landed record of a SARI patient. `attributes` holds every column that an analysis can name.
{% set oldest_plausible_age = 120 %}

with records as (select * from {{ ref('land_sari_patients') }})

select
    record_key,
    person_id,
    site,
    country,
    onset_date,
    admission_date,
    result,
    sex,
    case when age between 0 and {{ oldest_plausible_age }} then age end as age,
    case when chronic_conditions >= 0 then chronic_conditions end as chronic_conditions,
    coalesce(
        unreadable is not null or age not between 0 and {{ oldest_plausible_age }}
        or chronic_conditions < 0,
        false
    ) as has_unreadable_value,
    cast(json_merge_patch(
        coalesce(covariates, '{}'), json_object('site', site, 'country', country, 'sex', sex)
    ) as varchar) as attributes,
    case
        when person_id is null then 'no_person_id'
        when
            row_number() over (
                partition by
                    person_id, site, country, onset_date, admission_date, result, sex,
                    age, chronic_conditions
                order by covariates, record_key
            ) > 1
            then 'duplicate'
    end as set_aside
from records
