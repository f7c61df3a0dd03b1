-- One row per rule that linkage checks.
with identities as (select * from {{ ref('land_identities') }}),

links as (select * from {{ ref('person_links') }}),

named as (
    select * from identities
    where source is not null and record_id is not null
),

versions as (
    select distinct
        source,
        record_id,
        first_name,
        middle_name,
        last_name,
        birth_date,
        sex,
        postal_code
    from named
),

counts as (
    select
        (select count(*) from identities) as all_rows,
        (select count(*) from named) as named_rows,
        (select count(*) from versions) as distinct_rows,
        (select count(*) from links) as records
),

findings as (
    select
        'no_record_id' as rule,
        all_rows as records_checked,
        all_rows - named_rows as records_flagged,
        'set aside' as action
    from counts
    union all
    select
        'duplicate' as rule,
        all_rows as records_checked,
        named_rows - distinct_rows as records_flagged,
        'set aside' as action
    from counts
    union all
    select
        'record_id_reused' as rule,
        all_rows as records_checked,
        distinct_rows - records as records_flagged,
        'linked on the fullest row' as action
    from counts
    union all
    select
        'invalid_birth_date' as rule,
        count(*) as records_checked,
        count(*) filter (where unreadable = 'birth_date') as records_flagged,
        'linked on the other fields' as action
    from identities
    union all
    select
        'uncertain_link' as rule,
        count(*) as records_checked,
        count(*) filter (where in_review and basis <> 'presumed_error') as records_flagged,
        'listed for review' as action
    from links
    union all
    select
        'presumed_link' as rule,
        count(*) as records_checked,
        count(*) filter (where basis = 'presumed_error') as records_flagged,
        'linked, and listed for review' as action
    from links
    union all
    select
        'decision_without_records' as rule,
        count(*) as records_checked,
        count(*) filter (where not records_found) as records_flagged,
        'decision not applied' as action
    from {{ ref('land_link_decisions') }}
)

select
    'all' as site,
    'identities' as entity,
    rule,
    records_checked,
    records_flagged,
    action
from findings
where records_checked > 0
