{# Codes are upper case without the dot. A range's ends include their sub-codes: J45-J46 holds J460. #}
{% macro code_in_range(code, first_code, last_code) -%}
    (
        left({{ code }}, length({{ first_code }})) >= {{ first_code }}
        and left({{ code }}, length({{ last_code }})) <= {{ last_code }}
    )
{%- endmacro %}


{# Whether a code, or one of its sub-codes, is among codes that are joined by spaces. #}
{% macro lists_code(codes, code) -%}
    contains(' ' || coalesce({{ codes }}, ''), ' ' || {{ code }})
{%- endmacro %}
