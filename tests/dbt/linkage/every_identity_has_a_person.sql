-- Linkage loses no record: one that matches nothing is a person of its own.
select identities.record_key
from {{ ref('land_identities') }} as identities
left join {{ ref('person_links') }} as links
    on identities.source = links.source and identities.record_id = links.record_id
where identities.source is not null and identities.record_id is not null and links.person_id is null
