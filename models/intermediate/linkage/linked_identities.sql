-- One row per row of identities that has a person, without the names.
select
    identities.record_key,
    identities.source_file,
    identities.record_number,
    identities.source,
    identities.record_id,
    links.person_id,
    identities.sex,
    -- Linkage reads this date as a placeholder, so it gives nobody an age either.
    nullif(identities.birth_date, date '1900-01-01') as birth_date,
    identities.postal_code
from {{ ref('land_identities') }} as identities
inner join {{ ref('person_links') }} as links
    on identities.source = links.source and identities.record_id = links.record_id
