{#
    Splits as each outcome sees them: cut at the person's event, and at the outcome's last day with data.
    `splits` has window_id, case_key, first_day and last_day; `columns` are passed through.
#}
{% macro splits_by_outcome(splits, columns) -%}
    select
        splits.window_id,
        outcomes.outcome,
        {% for column in columns -%} splits.{{ column }}, {% endfor %}
        splits.first_day,
        least(splits.last_day, events.event_date, outcomes.data_until) as last_day,
        coalesce(events.event_date <= splits.last_day, false) as has_event
    from {{ splits }} as splits
    inner join {{ ref('int_window_outcomes') }} as outcomes on splits.window_id = outcomes.window_id
    left join {{ ref('int_window_events') }} as events
        on splits.window_id = events.window_id
        and splits.case_key = events.person_key
        and outcomes.outcome = events.outcome
    where splits.first_day <= least(splits.last_day, events.event_date, outcomes.data_until)
{%- endmacro %}
