-- One row per dated dose, in numbers alone: texts cost several times as much to sort and to store.
select
    doses.person_key,
    kinds.kind_id,
    doses.vaccination_date,
    cast(row_number() over in_order as integer) as dose_number,
    cast(row_number() over in_order - first_value(kinds.series_length) over in_order as integer) as booster_number,
    lag(kinds.kind_id) over in_order as previous_kind_id,
    lag(doses.vaccination_date) over in_order as previous_date,
    lead(doses.vaccination_date) over in_order as next_date
from {{ ref('stg_dose_records') }} as doses
inner join {{ ref('int_dose_kinds') }} as kinds on doses.kind_id = kinds.kind_id
where doses.set_aside is null and doses.vaccination_date is not null
window in_order as (partition by doses.person_key, kinds.pathogen_number order by doses.vaccination_date, kinds.kind_id)
