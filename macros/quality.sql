{# A letter, a digit and one to five more characters. It tells ICD-10 from ICD-9, local codes and free text. #}
{% macro looks_like_icd10(code) -%}
    (
        left({{ code }}, 1) between 'A' and 'Z'
        and substr({{ code }}, 2, 1) between '0' and '9'
        and length({{ code }}) between 3 and 7
    )
{%- endmacro %}
