{# ICD-10 is a letter, a digit and one to five more characters, unlike ICD-9, local codes and free text. #}
{% macro unlike_icd10(code) -%}
    (
        left({{ code }}, 1) not between 'A' and 'Z'
        or substr({{ code }}, 2, 1) not between '0' and '9'
        or length({{ code }}) not between 3 and 7
    )
{%- endmacro %}
