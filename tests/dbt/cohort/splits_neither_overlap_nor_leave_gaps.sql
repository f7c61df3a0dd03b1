-- A split is the part of a status period that lies within follow-up, so splits tile where the periods do.
-- That the periods cover all of follow-up is part of the conservation of person-days.
-- Where each period starts the day after another ends, those days cancel in a sum, so the test needs no sorting.
{% set mark %}cast({{ fingerprint(['DAY']) }} % 1000000007 as bigint){% endset %}

select
    cohort_id,
    person_key
from {{ ref('int_status_periods') }}
where {{ not_kept('study_cohort_parts', 'cohort_id') }}
group by cohort_id, person_key
having
    bool_or(last_day < first_day)
    or sum({{ mark | replace('DAY', 'last_day + 1') }} - {{ mark | replace('DAY', 'first_day') }})
    <> {{ mark | replace('DAY', 'max(last_day) + 1') }} - {{ mark | replace('DAY', 'min(first_day)') }}
