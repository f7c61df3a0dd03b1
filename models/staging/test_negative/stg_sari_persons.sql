-- One row per person with a SARI record. Their doses and diagnoses are counted at the site of their first.
select
    person_id,
    first(site order by onset_date, site) as site
from {{ ref('stg_sari_patients') }}
where set_aside is null
group by person_id
