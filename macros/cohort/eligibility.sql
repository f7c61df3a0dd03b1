{#
    Each row of `members` (int_cohort_members, perhaps with more columns) in each window at whose baseline the
    person is present. `exclusion` is the first rule that leaves them out, in the order of attrition_steps.
    `case_key` is their key in the windows where an event or a running episode may cut their follow-up.

    With `followed_while`, a condition on the aliases `members` and `windows`, only those who are followed get rows.
    The rules then become conditions of the join, which costs half as much as naming the first that applies.
#}
{% macro in_windows(members, followed_while=none) -%}
    {%- set rules = [
        ('members.history_exclusion is not null', 'members.history_exclusion'),
        ('members.first_violation_date <= windows.violations_until', "'dose_violation'"),
        ('members.excluding_test_date < windows.baseline', "'previous_infection'"),
        ('members.eligible_from > windows.eligibility_date', "'not_yet_eligible'"),
        ('members.followed_until < windows.first_day', "'no_follow_up'"),
        ('members.followed_until < members.eligible_from', "'no_follow_up'"),
        ('windows.window_end < windows.first_day', "'no_follow_up'"),
    ] -%}
    select
        present.*,
        ages.age_slice,
        case
            when present.record_exclusion is not null then present.record_exclusion
            when ages.age_slice is null then 'outside_age_groups'
            else present.later_exclusion
        end as exclusion
    from (
        select
            members.*,
            windows.window_id,
            windows.complete_until,
            {{ years_between('members.birth_number', 'windows.baseline_number') }} as age,
            greatest(windows.first_day, members.eligible_from) as entry_date,
            least(windows.window_end, members.followed_until) as exit_date,
            case
                when windows.window_id between members.first_case_window and members.last_case_window
                    then members.person_key
            end as case_key,
            case {% for broken, name in rules %} when {{ broken }} then {{ name }} {% endfor %} end as later_exclusion
        from {{ members }} as members
        inner join {{ ref('study_cohort_windows') }} as windows
            on members.cohort_id = windows.cohort_id
            {% if followed_while %}
                and {{ followed_while }}
                and members.record_exclusion is null
                {% for broken, _ in rules %} and not ({{ broken }}) {% endfor %}
            {% endif %}
            and windows.baseline between members.first_baseline and members.last_baseline
    ) as present
    left join {{ ref('study_cohort_ages') }} as ages on present.cohort_id = ages.cohort_id and present.age = ages.age
    {{ 'where ages.age_slice is not null' if followed_while }}
{%- endmacro %}
