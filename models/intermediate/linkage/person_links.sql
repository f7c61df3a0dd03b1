-- One row per record of identities, with the person that linkage gave it.
select
    source,
    record_id,
    person_id,
    match_weight,
    basis,
    in_review
from {{ ref('linked_records') }}
