-- One row per site, entity and rule for the registry extracts.
{% set entities = ['persons', 'vaccinations', 'lab_tests', 'admissions', 'deaths', 'conditions'] %}

with sites as (select * from {{ ref('quality_person_counts') }}),

-- With this many vaccinees, or deaths to be expected in the three weeks between doses, none is no accident.
person_rules as (
    select
        site,
        persons,
        unnest([
            ('no_dose', without_dose, 'counted as unvaccinated'),
            ('implausible_birth', with_implausible_birth, 'kept; age limits apply'),
            (
                'nobody_with_first_dose_only',
                if(with_first_dose_only = 0 and with_several_doses >= 500, with_several_doses, 0),
                'kept'
            ),
            (
                'nobody_dies_between_doses',
                if(
                    deaths_between_doses = 0 and 21 * with_several_doses * deaths / persons / days_with_deaths >= 5
                    and deaths >= 30,
                    with_several_doses,
                    0
                ),
                'kept'
            )
        ]) as finding
    from sites
),

patterns as (
    select
        site,
        covariates,
        count(*) as persons
    from {{ ref('stg_persons') }}
    group by all
),

covariates as (
    select
        site,
        persons,
        unnest(map_entries({{ covariate_map('covariates') }}), recursive := true)
    from patterns
),

unreadable as (
    {% for entity in entities %}
        {% if not loop.first %}union all{% endif %}
        select
            '{{ entity }}' as entity,
            unreadable,
            sum(count(*)) over () as records,
            count(*) as flagged
        from {{ ref('land_' ~ entity) }}
        group by unreadable
    {% endfor %}
),

findings as (
    select * from {{ ref('quality_record_findings') }}
    union all
    select
        site,
        'persons' as entity,
        finding[1] as rule,
        persons as records_checked,
        finding[2] as records_flagged,
        finding[3] as action
    from person_rules
    union all
    select
        site,
        'persons' as entity,
        'missing_covariate: ' || key as rule,
        sum(persons) as records_checked,
        sum(if(value is null, persons, 0)) as records_flagged,
        'a level of its own, if categorical' as action
    from covariates
    group by site, key
    having key <> 'region' or count(value) > 0  -- region is optional
    union all
    select
        'all' as site,
        entity,
        'unreadable: ' || unreadable as rule,
        records as records_checked,
        flagged as records_flagged,
        if(entity = 'persons', 'person excluded', 'read as blank') as action
    from unreadable
    where unreadable is not null
    union all
    select
        'all' as site,
        'persons' as entity,
        'residence_ends_before_start' as rule,
        count(*) as records_checked,
        count(*) filter (where residence_end < residence_start) as records_flagged,
        'not present in that spell' as action
    from {{ ref('land_persons') }}
    having count(residence_end) > 0
)

select
    site,
    entity,
    rule,
    cast(records_checked as bigint) as records_checked,
    cast(records_flagged as bigint) as records_flagged,
    action
from findings
