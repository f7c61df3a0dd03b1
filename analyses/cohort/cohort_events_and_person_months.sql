-- The booster report's Tables 4 to 6: events over person-months by window, with a column for each status.
with totals as (
    select
        analysis,
        outcome,
        age_group,
        window_start,
        status,
        printf('%d / %.0f', sum(events), {{ months('sum(person_days)') }}) as events_over_months
    from {{ ref('person_time') }}
    group by all
)

select
    analysis,
    outcome,
    age_group,
    window_start,
    {% for status in [
        'unvaccinated', 'primary', 'booster_1', 'booster_2', 'booster_3', 'no_seasonal_dose', 'seasonal_dose'
    ] %}
        max(events_over_months) filter (where status = '{{ status }}') as "{{ status }}",
    {% endfor %}
    max(events_over_months) filter (where status = 'induction') as induction
from totals
group by all
order by all
