-- One row per episode of infection, under each length of episode that an analysis uses.
with lengths as (select distinct episode_days from {{ ref('study_waning_plans') }}),

tests as (select * from {{ ref('stg_lab_tests') }})

select
    lengths.episode_days,
    tests.person_key,
    {{ episode_starts('tests.test_date', 'lengths.episode_days') }} as episode_start  -- noqa: PRS
from tests
cross join lengths
where tests.set_aside is null and tests.result = 'positive' and tests.test_date is not null
group by lengths.episode_days, tests.person_key
