{# Everything that DuckDB and Spark spell differently. A model that can run on Spark uses these. #}

{# Days from the first date to the second. #}
{% macro days_between(earlier, later) -%}
    {%- if target is defined and target.type == 'spark' -%} datediff({{ later }}, {{ earlier }})
    {%- else -%} cast(({{ later }}) - ({{ earlier }}) as integer)
    {%- endif -%}
{%- endmacro %}


{# The same date some years later. 29 February becomes the 28th. #}
{% macro add_years(day, years) -%}
    {%- if target is defined and target.type == 'spark' -%} add_months({{ day }}, 12 * {{ years }})
    {%- else -%} cast({{ day }} + to_years({{ years }}) as date)
    {%- endif -%}
{%- endmacro %}


{% macro covariate_map(covariates) -%}
    {%- if target is defined and target.type == 'spark' -%} from_json({{ covariates }}, 'map<string, string>')
    {%- else -%} from_json({{ covariates }}, '"map(varchar, varchar)"')
    {%- endif -%}
{%- endmacro %}


{# One value, as text, from a landed `covariates` column. `name` is an SQL expression. #}
{% macro covariate_value(covariates, name) -%}
    {{ covariate_map(covariates) }}[{{ name }}]
{%- endmacro %}


{# A map's values for a list of keys, in the list's order. #}
{% macro values_at(map, keys) -%}
    {%- if target is defined and target.type == 'spark' -%} transform({{ keys }}, name -> {{ map }}[name])
    {%- else -%} list_transform({{ keys }}, lambda name: {{ map }}[name])
    {%- endif -%}
{%- endmacro %}


{# In a select list: one row per item of a list. #}
{% macro each_item(list) -%}
    {%- if target is defined and target.type == 'spark' -%} explode({{ list }})
    {%- else -%} unnest({{ list }})
    {%- endif -%}
{%- endmacro %}


{# Whether a condition on `item` holds for any item of a list. #}
{% macro any_item(list, item, condition) -%}
    {%- if target is defined and target.type == 'spark' -%} exists({{ list }}, {{ item }} -> {{ condition }})
    {%- else -%} len(list_filter({{ list }}, lambda {{ item }}: {{ condition }})) > 0
    {%- endif -%}
{%- endmacro %}


{# A text's words, as a list. #}
{% macro words(text) -%}
    {{ 'split' if target is defined and target.type == 'spark' else 'string_split' }}({{ text }}, ' ')
{%- endmacro %}


{# In a grouped select: the different texts, in order and joined by spaces. Null where there is none. #}
{% macro joined(text) -%}
    {%- if target is defined and target.type == 'spark' -%} nullif(array_join(array_sort(collect_set({{ text }})), ' '), '')
    {%- else -%} string_agg(distinct {{ text }}, ' ' order by {{ text }})
    {%- endif -%}
{%- endmacro %}


{# A list's item, counting from 1. #}
{% macro item_at(list, position) -%}
    {%- if target is defined and target.type == 'spark' -%} try_element_at({{ list }}, {{ position }})
    {%- else -%} {{ list }}[{{ position }}]
    {%- endif -%}
{%- endmacro %}


{#
    In a select that is grouped by person: one row per episode, holding its first day. A positive test opens
    an episode if it is over `days` after the current one opened. `days` is a constant or a grouping column.
    sqlfluff cannot parse a lambda of two arguments, so a line that calls this ends in `noqa: PRS`.
#}
{% macro episode_starts(test_date, days) -%}
    {%- if target is defined and target.type == 'spark' -%}
        explode(aggregate(
            array_sort(collect_list({{ test_date }})),
            cast(array() as array<date>),
            (starts, day) -> if(datediff(day, try_element_at(starts, -1)) <= {{ days }}, starts, array_append(starts, day))
        ))
    {%- else -%}
        unnest(list_reduce(
            list_sort(list([{{ test_date }}])),
            lambda starts, day: if(day[1] - starts[-1] <= {{ days }}, starts, starts || day)
        ))
    {%- endif -%}
{%- endmacro %}


{# A contract names DuckDB's types and is enforced there. On Spark a model is only its query. #}
{% macro spark__create_table_as(temporary, relation, compiled_code, language='sql') -%}
    create table {{ relation }} using parquet as {{ compiled_code }}
{%- endmacro %}

{% macro spark__create_view_as(relation, sql) -%}
    create or replace view {{ relation }} as {{ sql }}
{%- endmacro %}


{# A 64-bit hash of some columns. #}
{% macro fingerprint(columns) -%}
    {{ 'xxhash64' if target is defined and target.type == 'spark' else 'hash' }}({{ columns | join(', ') }})
{%- endmacro %}


{# After the `as` of a CTE that costs less to work out twice than to keep. #}
{% macro read_afresh() -%}
    {{ '' if target is defined and target.type == 'spark' else 'not materialized' }}
{%- endmacro %}


{# The values that occur more than once, each at least once. DuckDB sorts millions in half the time that it groups them. #}
{% macro recurring(value, table) -%}
    {%- if target is defined and target.type == 'spark' -%}
        select {{ value }} as value from {{ table }} group by all having count(*) > 1
    {%- else -%}
        select value from (select {{ value }} as value from {{ table }}) qualify value = lag(value) over (order by value)
    {%- endif -%}
{%- endmacro %}
