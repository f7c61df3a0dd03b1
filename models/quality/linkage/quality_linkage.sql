-- One row per rule that linkage checks.
with identities as (select * from {{ ref('land_identities') }}),

links as (select * from {{ ref('person_links') }}),

set_aside as (select * from {{ ref('set_aside_linkage') }}),

findings as (
    select
        reasons.rule,
        (select count(*) from identities) as records_checked,
        count(set_aside.reason) as records_flagged,
        'set aside' as action
    from (values ('no_record_id'), ('duplicate'), ('record_id_reused')) as reasons (rule)
    left join set_aside on reasons.rule = set_aside.reason
    group by reasons.rule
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
