"""From persons to impact in one build: the weekly counts of a seasonal cohort, on persons placed at the boundaries."""

from datetime import date

import pytest

STUDY = """
analyses:
  season:
    protocol: seasonal_cohort
    campaign_start: 2023-10-04
    windows: {first: 2023-11, last: 2023-11}
    outcomes: [hospitalisation]
    sites:
      Late: {campaign_start: 2023-10-16, data_until: 2023-12-02}
  unused: {based_on: season, campaign_start: 2023-09-20, sites: null}
  impact: {protocol: impact, effectiveness: season, weeks: {first: 2023-W41, last: 2024-W02}}
"""
# Each person's site, later doses, admissions and last day of residence.
PERSONS = {
    "dose on a Sunday": ("Main", ["2023-10-15"], [], None),
    "dose on a Monday": ("Main", ["2023-10-16"], [], None),
    "dose the day before the campaign": ("Main", ["2023-10-03"], ["2023-10-25"], None),
    "admitted twice": ("Main", [], ["2023-10-22", "2023-12-05"], None),
    "admitted, then vaccinated": ("Main", ["2023-11-01"], ["2023-10-23"], None),
    "admitted after the last window": ("Main", [], ["2024-01-14"], None),
    "admitted after the last week": ("Main", [], ["2024-01-15", "2024-02-14"], None),
    "admitted on the day of leaving": ("Main", ["2023-10-11"], ["2023-10-10"], "2023-10-10"),
    "admitted after leaving": ("Main", [], ["2023-10-11"], "2023-10-10"),
    "admitted on the day of a second dose": ("Main", ["2023-10-04", "2024-01-05"], ["2024-01-05"], None),
    "admitted before a late campaign": ("Late", [], ["2023-10-15"], None),
    "admitted as a late campaign starts": ("Late", [], ["2023-10-16"], None),
}


@pytest.fixture(scope="module")
def built(build_study):
    people = [(f"p{number}", *facts) for number, facts in enumerate(PERSONS.values())]
    return build_study(
        STUDY,
        persons=[
            {"person_id": person, "sex": "F", "birth_date": "1940-05-05", "site": site, "residence_end": left}
            for person, site, _, _, left in people
        ],
        vaccinations=[
            {"person_id": person, "vaccination_date": day, "product": "COM"}
            for person, _, doses, _, _ in people
            for day in ["2021-03-01", "2021-04-01", *doses]
        ],
        admissions=[
            {"person_id": person, "admission_date": day, "main_diagnosis": "U07.1"}
            for person, _, _, admissions, _ in people
            for day in admissions
        ],
    )


def column(built, name, site="Main", analysis="season"):
    query = f"select week_start, {name} from marts.weekly_counts where analysis = ? and site = ? order by 1"
    return {str(week): value for week, value in built.rows(query, analysis, site)}


def test_population_is_those_eligible_at_the_campaigns_start_even_if_they_leave_before_any_window(built):
    assert set(column(built, "population").values()) == {9}
    assert set(column(built, "population", "Late").values()) == {1}


def test_only_the_first_event_under_follow_up_counts_in_its_week_from_monday_to_sunday(built):
    events = {week: count for week, count in column(built, "events").items() if count}
    assert events == {"2023-10-09": 1, "2023-10-16": 1, "2023-10-23": 1, "2024-01-08": 1}


def test_vaccinated_is_cumulative_to_the_sunday_and_goes_on_after_an_event(built):
    assert list(column(built, "vaccinated").values()) == [1, 2, 3, 3] + [4] * 11


def test_a_sites_weeks_run_from_its_campaign_to_its_last_whole_week_of_data(built):
    events = column(built, "events", "Late")
    assert (min(events), max(events), events["2023-10-16"]) == ("2023-10-16", "2023-11-20", 1)


def test_blocks_count_from_the_impact_analysiss_first_week(built):
    blocks = sorted(set(column(built, "block_start").values()))
    assert blocks[:3] == [date(2023, 9, 11), date(2023, 10, 9), date(2023, 11, 6)]


def test_without_an_impact_analysis_blocks_count_from_week_40_while_the_data_last(built):
    blocks = column(built, "block_start", analysis="unused")
    assert (blocks["2023-09-18"], blocks["2023-10-23"]) == (date(2023, 9, 4), date(2023, 10, 2))
    assert max(blocks) == "2024-02-05"


def test_a_cohort_too_small_for_estimates_keeps_its_events_and_gives_a_reason(built):
    ((events, averted, reason),) = built.rows(
        "select events, averted, reason from marts.season_impact where site = 'all' and age_group = 'all'"
    )
    assert (events, averted) == (5, None)
    assert "needs 3 window estimates" in reason
