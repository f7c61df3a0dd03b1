{# Fails where the columns that define a model's grain repeat. #}
{% test unique_grain(model, columns) %}
    select {{ columns | join(', ') }}, count(*) as repeats
    from {{ model }}
    group by {{ columns | join(', ') }}
    having count(*) > 1
{% endtest %}
