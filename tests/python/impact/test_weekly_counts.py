"""From persons to impact in one build: the weekly counts of a seasonal cohort, on persons placed at the boundaries."""

from datetime import date

import pytest
from model_runner import Models

from vaxmart.exporting.site_folder import write_export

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
    "admitted twice, first on day 13": ("Main", ["2023-10-09"], ["2023-10-22", "2023-12-05"], None),
    "admitted, then vaccinated": ("Main", ["2023-11-01"], ["2023-10-23"], None),
    "admitted on day 14, after the last window": ("Main", ["2023-12-31"], ["2024-01-14"], None),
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
    assert list(column(built, "vaccinated").values()) == [1, 3, 4, 4] + [5] * 8 + [6] * 3


def test_an_event_is_the_vaccinateds_from_day_14_after_the_dose(built):
    assert {week for week, count in column(built, "vaccinated_events").items() if count} == {"2024-01-08"}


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


def test_sparse_weeks_reach_a_coordinator_as_blocks_that_totals_own_up_to(built, write_study):
    season = {
        "protocol": "impact",
        "effectiveness": "season",
        "weeks": {"first": "2023-W41", "last": "2024-W02"},
    }
    windows = [
        {"site": "Other", "window_start": start, "outcome": "hospitalisation", "age_group": "80+"}
        | {"status": "seasonal_dose", "time_since_dose": "any", "events": 50, "log_hr": -0.7, "se": 0.1}
        for start in ("2023-10-01", "2023-11-01", "2023-12-01")
    ]
    folder = write_study(
        {"analyses": {"season": {"protocol": "pooling"}, "impact": season}}, site_estimates=windows
    )
    write_export(built.folder, folder / "extracts" / "sites")
    coordinator = Models(folder)
    periods = """
        select weeks, events, hidden_events_at_most from marts.weekly_impact where not is_total order by week_start
    """
    # Three events in the first block, none in the next two, and one in the last, which has two weeks.
    assert coordinator.rows(periods) == [(4, None, 4), (4, 0, 0), (4, 0, 0), (2, None, 4)]
    assert coordinator.rows("select distinct hidden_events_at_most from marts.season_impact") == [(8,)]
