-- No rows until the cohort models exist.
select
    cast(null as varchar) as analysis,
    cast(null as varchar) as site,
    cast(null as varchar) as outcome,
    cast(null as varchar) as age_group,
    cast(null as date) as week_start,
    cast(null as date) as block_start,
    cast(null as bigint) as events,
    cast(null as bigint) as population,
    cast(null as bigint) as vaccinated
where false
