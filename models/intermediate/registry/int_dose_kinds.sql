-- One row per kind of dose against a studied pathogen, with all that the rules ask of its product.
select
    kinds.kind_id,
    kinds.site,
    kinds.pathogen,
    kinds.product,
    pathogens.pathogen_number,
    pathogens.has_schedule,
    coalesce(products.approved, false) as is_approved,
    coalesce(products.primary_doses = 1, false) as is_single_dose_product,
    case when pathogens.has_schedule then coalesce(products.primary_doses, 2) end as series_length,
    products.induction_days as series_induction_days,
    products.dose_induction_days
from {{ ref('stg_dose_kinds') }} as kinds
inner join {{ ref('study_pathogens') }} as pathogens on kinds.pathogen = pathogens.pathogen
left join {{ ref('study_products') }} as products on kinds.product = products.product
where kinds.no_dose is null
