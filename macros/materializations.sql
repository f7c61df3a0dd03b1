{#
    dbt builds a relation under another name and swaps it in, so that readers never miss it, and that takes a dozen
    statements. `vaxmart build` works on a file that nobody reads, so there one script makes each of our models.
#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% if model.language == 'python' %}
        {# dbt lets only the outermost materialization run Python, so this also serves a bare `dbt build`. #}
        {% set entity = this.identifier.partition('land_')[2] if model.package_name == 'vaxmart' %}
        {% call statement('main', language='python') %}
{{ compiled_code }}


def materialize(rows, session):
    import pyarrow.dataset  # which DuckDB would import from a thread of its own

    session.register("{{ this.identifier }}_rows", rows)
    {%- if entity in ('persons', 'vaccinations', 'lab_tests', 'admissions', 'deaths', 'conditions') %}
    from vaxmart.warehouse.landed_tables import store

    store("{{ entity }}", "{{ this.identifier }}_rows", '{{ this }}', current_study(), session)
    {%- elif 'last_kept' in model.config.meta %}
    session.execute('delete from {{ this }} where {{ model.config.meta.part }} > {{ model.config.meta.last_kept }}')
    session.execute('insert into {{ this }} from {{ this.identifier }}_rows')
    {%- else %}
    session.execute('create or replace table {{ this }} as from {{ this.identifier }}_rows')
    {%- endif %}
    session.unregister("{{ this.identifier }}_rows")
{% endcall %}
    {% elif not is_made_directly() %}
        {{ return(dbt.materialization_table_duckdb()) }}
    {% elif model.contract.enforced %}
        {% do run_script(
            'begin;' ~ create_declared_table(model) ~ check_contract(compiled_code, this)
            ~ 'insert into ' ~ this ~ ' by name (' ~ compiled_code ~ '\n); commit'
        ) %}
    {% elif 'last_kept' in model.config.meta %}
        {% set is_new = model.config.meta.part ~ ' > ' ~ model.config.meta.last_kept %}
        {% do run_script(
            'delete from ' ~ this ~ ' where ' ~ is_new ~ ';'
            ~ 'insert into ' ~ this ~ ' from (' ~ compiled_code ~ '\n) where ' ~ is_new
        ) %}
    {% else %}
        {% do run_script('create or replace table ' ~ this ~ ' as (' ~ compiled_code ~ '\n)') %}
    {% endif %}
    {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}


{% materialization view, adapter='duckdb' %}
    {% if model.contract.enforced or not is_made_directly() %}
        {{ return(dbt.materialization_view_default()) }}
    {% endif %}
    {% do run_script('create or replace view ' ~ this ~ ' as (' ~ compiled_code ~ '\n)') %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}


{% macro is_made_directly() %}
    {% set has_extras = pre_hooks or post_hooks or config.get('sql_header') %}
    {{ return(var('skips_branches', false) and model.package_name == 'vaxmart' and not has_extras) }}
{% endmacro %}


{% macro run_script(script) %}
    {% do store_result('main', adapter.execute(script)[0]) %}
{% endmacro %}
