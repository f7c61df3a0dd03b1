{#
    Landed doses, each with its pathogen and in `no_dose` any reason why it is none. The pathogen column wins over the
    product, since a maker's name may stand for any of its vaccines: "Pfizer" against RSV is a dose with no product.
    `columns` are passed through.
#}
{% macro doses_by_pathogen(landed, columns=['record_key', 'person_id', 'vaccination_date']) -%}
    select
        doses.*,
        pathogens.has_schedule,
        case
            when doses.status = 'not_given' then 'not_given'
            when doses.pathogen = 'unknown' and doses.has_known_product then 'unknown_pathogen'
            when pathogens.is_studied is not true then 'other_disease'
        end as no_dose
    from (
        select
            {% for column in columns %} records.{{ column }}, {% endfor %}
            records.status,
            case
                when records.pathogen <> 'unknown' then split_part(records.pathogen, ': ', 1)
                when records.product = 'OTHER_DISEASE' then null
                else coalesce(products.pathogen, {{ default_pathogen() }})
            end as pathogen,
            case
                when records.product = 'OTHER_DISEASE' then null
                when records.pathogen <> 'unknown' and products.pathogen <> split_part(records.pathogen, ': ', 1) then null
                else records.product
            end as product,
            products.product is not null as has_known_product,
            products.type as product_type
        from {{ landed }} as records
        left join {{ ref('study_products') }} as products on records.product = products.product
    ) as doses
    left join {{ ref('study_pathogens') }} as pathogens on doses.pathogen = pathogens.pathogen
{%- endmacro %}


{#
    The landed doses in whose place another record of that day counts, each with why in `repetition`. Of two products
    that make one dose, the one that says most about itself counts.
#}
{% macro repeated_doses() -%}
    select * from (
        select
            record_key,
            case
                when row_number() over that_day = 1 then null
                when coalesce(product, '') = coalesce(lag(product) over that_day, '') then 'duplicate'
                when product is null then 'replaced_by_known_product'
                when not has_schedule then 'second_product_of_the_day'
            end as repetition
        from (
            {{ doses_by_pathogen('(' ~ lookalikes(ref('land_vaccinations'), ['vaccination_date']) ~ ')') }}
        ) as same_day
        where no_dose is null
        window that_day as (
            partition by person_id, pathogen, vaccination_date
            order by product is null, not has_known_product, product_type is null, product, record_key
        )
    ) as judged
    where repetition is not null
{%- endmacro %}


{# Every landed dose with its pathogen, `no_dose` and `repetition`. #}
{% macro dose_records() -%}
    select
        doses.record_key,
        doses.person_id,
        doses.vaccination_date,
        doses.pathogen,
        doses.product,
        doses.no_dose,
        repeats.repetition
    from ({{ doses_by_pathogen(ref('land_vaccinations')) }}) as doses
    left join ({{ repeated_doses() }}) as repeats on doses.record_key = repeats.record_key
{%- endmacro %}


{#
    How a row of int_doses breaks its pathogen's schedule, or null. `rules` has earliest_dose_date,
    min_primary_interval, min_booster_interval and max_boosters, which is null where there is no limit.
#}
{% macro dose_violation(doses, rules) -%}
    case
        when {{ doses }}.vaccination_date < {{ rules }}.earliest_dose_date then 'invalid_date'
        when not {{ doses }}.has_schedule then null
        when not {{ doses }}.is_approved then 'product_not_approved'
        when {{ doses }}.vaccination_date = {{ doses }}.previous_date then 'two_products_on_one_day'
        when {{ doses }}.booster_number = 0 and {{ doses }}.dose_number = 2 and {{ doses }}.is_single_dose_product
            then 'single_dose_product_as_second_dose'
        when {{ doses }}.booster_number = 0
            and {{ doses }}.vaccination_date < {{ doses }}.previous_date + {{ rules }}.min_primary_interval
            then 'second_dose_too_soon'
        when {{ doses }}.booster_number > 0
            and {{ doses }}.vaccination_date < {{ doses }}.previous_date + {{ rules }}.min_booster_interval
            then 'booster_too_soon'
        when {{ doses }}.booster_number > {{ rules }}.max_boosters then 'too_many_boosters'
    end
{%- endmacro %}
