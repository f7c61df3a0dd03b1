-- One row per site that has a person.
{{ config(materialized='view', tags='leaves_spark') }}

select distinct site from {{ ref('stg_persons') }}
