-- One row per analysis, analysed patient and line of the characteristics table.
{{ config(materialized='view') }}

with patients as (
    select * from {{ ref('int_sari_samples') }}
    where exclusion is null
),

analyses as (select * from {{ ref('study_test_negative') }}),

named_columns as (
    select
        analysis,
        unnest(characteristics, recursive := true)
    from analyses
),

column_values as (
    select
        patients.analysis,
        patients.record_key,
        named_columns.* exclude (analysis),
        case
            when named_columns.name = 'age' then cast(patients.age as varchar)
            else {{ covariate_value('patients.attributes', 'named_columns.name') }}
        end as as_text,
        case when named_columns.is_numeric then cast(as_text as double) end as as_number
    from patients
    inner join named_columns on patients.analysis = named_columns.analysis
),

reported_conditions as (
    select
        patients.analysis,
        patients.record_key,
        list_distinct([
            coalesce(list_filter(analyses.condition_groups, lambda pool: own in pool.items)[1].name, own)
            for own in patients.conditions
        ]) as conditions,
        patients.chronic_conditions,
        analyses.max_condition_level
    from patients
    inner join analyses on patients.analysis = analyses.analysis
)

select
    analysis,
    record_key,
    name as characteristic,
    case
        when as_number is null then as_text
        else labels[1 + len(list_filter(cuts, lambda cut: cut <= as_number))]
    end as level,
    as_number
from column_values
union all by name
select
    analysis,
    record_key,
    'onset_month' as characteristic,
    strftime(onset_date, '%Y-%m') as level
from patients
union all by name
select
    analysis,
    record_key,
    'chronic_conditions' as characteristic,
    case
        when chronic_conditions < max_condition_level then cast(chronic_conditions as varchar)
        when chronic_conditions >= max_condition_level then max_condition_level || '+'
    end as level
from reported_conditions
union all by name
select
    analysis,
    record_key,
    'condition' as characteristic,
    unnest(conditions) as level
from reported_conditions
