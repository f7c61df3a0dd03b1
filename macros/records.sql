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


{#
    The landed records that share these columns with another of the same id. They are few, so the window
    functions that choose among them need not sort the whole extract.
#}
{% macro lookalikes(landed, columns) -%}
    select records.*
    from {{ landed }} as records
    where {{ fingerprint(['person_id'] + columns) }} in ({{ recurring(fingerprint(['person_id'] + columns), landed) }})
{%- endmacro %}


{# The record_key of each landed record that an earlier one agrees with on the id and these columns. #}
{% macro duplicates(landed, columns) -%}
    select record_key
    from (
        select
            record_key,
            row_number() over (partition by person_id, {{ columns | join(', ') }} order by record_key) as copy_number
        from ({{ lookalikes(landed, columns) }}) as lookalikes
    ) as numbered
    where copy_number > 1
{%- endmacro %}


{# A bare `dbt build` runs the registry's models for every study, also on the doses of patients who are in no registry. #}
{% macro has_registry() -%}
    exists (select 1 from {{ ref('quality_daily_records') }} as registry where registry.entity = 'persons')
{%- endmacro %}
