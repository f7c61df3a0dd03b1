{#
    A landed extract with each record's person_key and site, and in `fault` the first reason to set it aside
    that needs no other record. `own_faults` is further `when ... then ...` clauses on the alias `records`.
#}
{% macro records_of_persons(landed, date_column, own_faults='') -%}
    select
        records.*,
        persons.person_key,
        persons.site,
        case
            when records.person_id is null then 'no_person_id'
            when persons.person_key is null then 'no_matching_person'
            {{ own_faults }}
            when records.{{ date_column }} > persons.death_date then 'after_death'
        end as fault
    from {{ landed }} as records
    left join {{ ref('stg_persons') }} as persons on records.person_id = persons.person_id
{%- endmacro %}


{# The reason to set a record aside: its fault, or that an earlier record agrees with it on these columns. #}
{% macro fault_or_duplicate(columns) -%}
    case
        when fault is not null then fault
        when row_number() over (partition by person_key, fault, {{ columns | join(', ') }} order by record_key) > 1
            then 'duplicate'
    end
{%- endmacro %}
