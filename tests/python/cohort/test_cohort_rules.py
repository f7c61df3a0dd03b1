"""Each cohort rule at its boundary. Day 0 is the first of the window, and day 55 its last."""

from datetime import date

import pytest
from cohort.registry_of_cases import LAST, SERIES, START, Registry, day
from model_runner import grains, table_name

STUDY = """
reading: {max_unreadable_share: 1, max_unknown_share: 1, min_matched_share: 0}
analyses:
  booster:
    protocol: booster_cohort
    windows: {first: 2022-10, last: 2022-10}
    outcomes: [hospitalisation, death, infection, icu_admission, hospitalisation_or_death]
    negative_control: true
    sites: {Cases: {early_vaccinee_percent: 0}}
  primary: {protocol: primary_cohort, windows: {first: 2022-10, last: 2022-10}}
  long: {based_on: primary, windows: {days: 200}}
  seasonal: {protocol: seasonal_cohort, campaign_start: 2022-10-01, windows: {first: 2022-10, last: 2022-11, days: 200}}
  additional: {based_on: booster, reference: booster_1, outcomes: death}
  national:
    based_on: booster
    age_by: birth_year
    age_groups: [18-49, 50+, 65-79]
    time_bands: [0, 30]
    by_product: true
    data_until: {death: 2022-10-21}
    recommended_starts: {80+: 2021-05-19}
    doses:
      allowed:
        - {dose: booster, products: [COM, MOD]}
        - {dose: booster_1, products: AZ, ages: 75+}
        - {dose: second, products: [COM, MOD], after: [COM, MOD]}
    hospitalisation: {codes: B34, any_position: true, sari: false, require_positive_test: true,
                      min_stay_hours: 24, event_date: record}
    covariates: [{name: influenza_date, type: date}, {name: comorbidity, type: conditions}, {name: bmi, type: numeric}]
"""

registry = Registry()


def person(name, **case):
    registry.add(name, **{"bmi": 25} | case)
    return name


def boosted(*days, product="COM"):
    return [*SERIES, *((offset, product) for offset in days)]


def rule(text, expected, analysis="booster", outcome="death", **case):
    return pytest.param(person(text, **case), analysis, outcome, expected, id=text)


WHOLE = [("primary", "any", 0, LAST)]
EARLY, MIDDLE, LATE = "<12 weeks", "12-24 weeks", "24+ weeks"
UNVACCINATED = [("unvaccinated", "any", 0, LAST)]
UNDOSED = [("no_seasonal_dose", "any", 0, 199)]

SPLITS = [
    rule("a second dose on day 18 excludes", [], doses=[(-500, "COM"), (-482, "COM")]),
    rule(
        "nobody is at risk of infection during an episode",
        [("primary", "any", 11, LAST)],
        outcome="infection",
        tests=[-80],
    ),
    rule("an episode leaves the other outcomes at risk", WHOLE, tests=[-80]),
    rule("a second dose on day 19 is valid", WHOLE, doses=[(-500, "COM"), (-481, "COM")]),
    rule("Janssen completes a series alone", WHOLE, doses=[(-500, "JANSS")]),
    rule("Janssen as second dose excludes", [], doses=[(-500, "COM"), (-400, "JANSS")]),
    rule(
        "a dose after Janssen is a booster",
        [("booster_1", LATE, 0, LAST)],
        doses=[(-500, "JANSS"), (-400, "COM")],
    ),
    rule("a booster on day 89 excludes", [], doses=boosted(-381)),
    rule("a booster on day 90 is valid", [("booster_1", LATE, 0, LAST)], doses=boosted(-380)),
    rule("a third booster is valid", [("booster_3", LATE, 0, LAST)], doses=boosted(-380, -290, -200)),
    rule("a fourth booster excludes", [], doses=boosted(-380, -290, -200, -100)),
    rule("a blank product excludes", [], doses=boosted(-300, product=None)),
    rule("an unknown product excludes", [], doses=[(-500, "COM"), (-20, "MYSTERY")]),
    rule("an unapproved product on the last day excludes", [], doses=boosted(LAST, product="SIN")),
    rule("a violation after the last day does not exclude", WHOLE, doses=boosted(LAST + 1, product="SIN")),
    rule("an undated dose excludes", [], doses=boosted(None)),
    rule("a dose on 2020-11-30 excludes", [], doses=[(-670, "COM"), (-470, "COM")]),
    rule("a dose on 2020-12-01 is valid", WHOLE, doses=[(-669, "COM"), (-470, "COM")]),
    rule("two products on one day exclude", [], doses=[*SERIES, (-470, "MOD")]),
    rule("a repeated dose counts once", WHOLE, doses=[*SERIES, *SERIES]),
    rule("a known product replaces a blank one", WHOLE, doses=[(-470, None), *SERIES]),
    rule("an influenza dose is no dose", WHOLE, doses=[*SERIES, (-470, "Influenza"), (10, "Influenza")]),
    rule(
        "a dose after death is set aside",
        [("primary", "any", 0, 9)],
        doses=boosted(10, product="SIN"),
        deaths=[(9, "I21")],
    ),
    rule(
        "a booster counts from its 14th day",
        [("primary", "any", 0, 9), ("induction", "any", 10, 23), ("booster_1", EARLY, 24, LAST)],
        doses=boosted(10),
    ),
    rule(
        "the first band ends on day 84",
        [("booster_1", EARLY, 0, 4), ("booster_1", MIDDLE, 5, LAST)],
        doses=boosted(-94),
    ),
    rule(
        "the second band ends on day 168",
        [("booster_1", MIDDLE, 0, 4), ("booster_1", LATE, 5, LAST)],
        doses=boosted(-178),
    ),
    rule(
        "entry is 168 days after completion",
        [("primary", "any", 8, LAST)],
        doses=[(-200, "COM"), (-160, "COM")],
    ),
    rule("entry can be the last day", [("primary", "any", LAST, LAST)], doses=[(LAST - 168, "JANSS")]),
    rule("entry after the last day is none", [], doses=[(LAST - 167, "JANSS")]),
    rule("the unvaccinated are not in a booster cohort", [], doses=[]),
    rule("turning 50 on the first day is in", WHOLE, birth_date=date(1972, 10, 1)),
    rule("turning 50 on the second day is out", [], birth_date=date(1972, 10, 2)),
    rule("age 110 is in", WHOLE, birth_date=date(1911, 10, 2)),
    rule("age 111 is out", [], birth_date=date(1911, 10, 1)),
    rule("no birth date excludes", [], birth_date=None),
    rule("no sex excludes", [], sex=None),
    rule("a nursing home excludes", [], nursing_home=True),
    rule("arriving on the first day is in", WHOLE, residence_start=day(0)),
    rule("arriving on the second day is out", [], residence_start=day(1)),
    rule("the day of leaving is at risk", [("primary", "any", 0, 0)], residence_end=day(0)),
    rule("leaving the day before is out", [], residence_end=day(-1)),
    rule("an unreadable residence excludes", [], residence_end="soon"),
    rule(
        "spells that touch are one stay",
        WHOLE,
        rows=[{"residence_end": day(9)}, {"residence_start": day(10)}],
    ),
    rule(
        "a day away ends follow-up",
        [("primary", "any", 0, 9)],
        rows=[{"residence_end": day(9)}, {"residence_start": day(11)}],
    ),
    rule(
        "a later spell can hold the baseline",
        WHOLE,
        rows=[{"residence_end": day(-90)}, {"residence_start": day(-9)}],
    ),
    rule("a repeated person counts once", WHOLE, rows=[{}, {}]),
    rule("records that disagree exclude", [], rows=[{}, {"sex": "M"}]),
    rule("the day of death is at risk", [("primary", "any", 0, 0)], deaths=[(0, "I21")]),
    rule(
        "Pfizer protects from day 7",
        [
            ("unvaccinated", "any", 0, 0),
            ("incomplete", "any", 1, 21),
            ("induction", "any", 22, 28),
            ("primary", "any", 29, LAST),
        ],
        "primary",
        doses=[(1, "AZ"), (22, "COM")],
    ),
    rule(
        "others protect from day 14",
        [("incomplete", "any", 0, 21), ("induction", "any", 22, 35), ("primary", "any", 36, LAST)],
        "primary",
        doses=[(0, "COM"), (22, "MOD")],
    ),
    rule("a positive test the day before excludes", [], "primary", doses=[], tests=[-1]),
    rule("a positive test on the first day does not", UNVACCINATED, "primary", doses=[], tests=[0]),
    rule(
        "a negative or inconclusive test does not",
        UNVACCINATED,
        "primary",
        doses=[],
        tests=[(-5, "negative"), (-4, "inconclusive")],
    ),
    rule("a series 180 days old is eligible", UNDOSED, "seasonal", doses=[(-180, "JANSS")]),
    rule("a series 179 days old is not", [], "seasonal", doses=[(-179, "JANSS")]),
    rule("a dose 91 days before is eligible", UNDOSED, "seasonal", doses=boosted(-91)),
    rule("a dose 90 days before is not", [], "seasonal", doses=boosted(-90)),
    rule("a test 91 days before is eligible", UNDOSED, "seasonal", tests=[-91]),
    rule("a test 90 days before is not", [], "seasonal", tests=[-90]),
    rule("a hospitalisation 90 days before is not", [], "seasonal", admissions=[(-90, "U07.1")]),
    rule(
        "a hospitalisation is washed out by its event date",
        UNDOSED,
        "seasonal",
        admissions=[(-89, "U07.1")],
        tests=[-91],
    ),
    rule(
        "a seasonal dose has bands from days 14, 90 and 180",
        [
            ("induction", "any", 0, 13),
            ("seasonal_dose", "14-89 days", 14, 89),
            ("seasonal_dose", "90-179 days", 90, 179),
            ("seasonal_dose", "180+ days", 180, 199),
        ],
        "seasonal",
        doses=boosted(-380, -290, -200, 0),
    ),
    rule(
        "a second seasonal dose ends follow-up the day before",
        [("induction", "any", 0, 13), ("seasonal_dose", "14-89 days", 14, 89)],
        "seasonal",
        doses=boosted(0, 90),
    ),
    rule(
        "a violation in the season keeps earlier days",
        [("no_seasonal_dose", "any", 0, 9)],
        "seasonal",
        doses=boosted(10, product="SIN"),
    ),
    rule("a violation before the season excludes", [], "seasonal", doses=boosted(-200, product="SIN")),
    rule(
        "a booster is the reference once the next is allowed",
        [("booster_1", EARLY, 10, 18), ("booster_1", MIDDLE, 19, LAST)],
        "additional",
        doses=boosted(-80),
    ),
    rule("follow-up ends with the data", [("primary", "any", 0, 20)], "national"),
    rule("other outcomes run on", WHOLE, "national", "hospitalisation"),
    rule(
        "by birth year 18 is reached on 1 January",
        WHOLE,
        "national",
        "hospitalisation",
        birth_date=date(2004, 12, 31),
    ),
    rule(
        "a first dose on the recommended day is in",
        WHOLE,
        "national",
        "hospitalisation",
        birth_date=date(1930, 1, 1),
    ),
    rule(
        "a first dose the day before is early",
        [],
        "national",
        birth_date=date(1930, 1, 1),
        doses=[(-501, "COM"), (-470, "COM")],
    ),
    rule("a product outside its ages excludes", [], "national", doses=boosted(-300, product="AZ")),
    rule(
        "a product within its ages is valid",
        [("booster_1", "30+ days", 0, 20)],
        "national",
        doses=boosted(-300, product="AZ"),
        birth_date=date(1945, 1, 1),
    ),
    rule("a sequence that is not allowed excludes", [], "national", doses=[(-500, "AZ"), (-400, "COM")]),
    rule(
        "bands are the study's own",
        [("booster_1", "0-29 days", 0, 9), ("booster_1", "30+ days", 10, 20)],
        "national",
        doses=boosted(-34),
    ),
    rule(
        "a covariate's date cuts a split",
        [("primary", "any", 0, 4), ("primary", "any", 5, 20)],
        "national",
        influenza_date=day(5),
    ),
    rule("a blank number excludes", [], "national", bmi=None),
]


def event(text, expected, outcome="hospitalisation", analysis="booster", **case):
    return rule(text, expected, analysis, outcome, **case)


SARI = [(30, "J18.9", True)]
EVENTS = [
    event("U07.1 counts in any spelling", 30, admissions=[(30, "u071")]),
    event("the first of two admissions counts", 20, admissions=[(30, "U07.1"), (20, "U07.1")]),
    event("an admission on the last day counts", LAST, admissions=[(LAST, "U07.1")]),
    event(
        "a test can date a later admission into the window",
        LAST,
        admissions=[(LAST + 9, "U07.1")],
        tests=[LAST],
    ),
    event("SARI without a test is none", None, admissions=SARI),
    event("a test without SARI is none", None, admissions=[(30, "S72.0", False)], tests=[30]),
    event("SARI with a test 15 days before is none", None, admissions=SARI, tests=[15]),
    event("SARI with a test 14 days before is dated by it", 16, admissions=SARI, tests=[16, 20]),
    event("SARI with a test the day after counts", 30, admissions=SARI, tests=[31]),
    event("SARI with a test two days after is none", None, admissions=SARI, tests=[32]),
    event("the primary cohort reaches back 21 days", 9, analysis="primary", admissions=SARI, tests=[8, 9]),
    event("an event dated before baseline is none", None, admissions=[(5, "U07.1")], tests=[-1]),
    event("an event after leaving is none", None, admissions=[(30, "U07.1")], residence_end=day(29)),
    event("a COVID-19 death counts", 40, "death", deaths=[(40, "U07.1")]),
    event("a blank cause with a test 30 days before counts", 10, "death", deaths=[(40, None)], tests=[10]),
    event("a blank cause with a test 31 days before is none", None, "death", deaths=[(40, None)], tests=[9]),
    event("another cause with a test is none", None, "death", deaths=[(40, "I21.0")], tests=[39]),
    event("the earliest death has the causes of all", 40, "death", deaths=[(41, "U07.1"), (40, "I21.0")]),
    event("a blank cause is filled by a later record", 40, "death", deaths=[(40, None), (41, "U07.1")]),
    event("a cause stated later is not blank", None, "death", deaths=[(40, None), (41, "I21")], tests=[39]),
    event("on one day a COVID-19 cause wins", 40, "death", deaths=[(40, "C34.9"), (40, "U07.1"), (40, None)]),
    event(
        "a hospitalisation does not end follow-up for death",
        40,
        "death",
        admissions=[(5, "U07.1")],
        deaths=[(40, "U07.1")],
    ),
    event(
        "the composite takes the first",
        5,
        "hospitalisation_or_death",
        admissions=[(5, "U07.1")],
        deaths=[(40, "U07.1")],
    ),
    event("a test 90 days into an episode opens none", None, "infection", tests=[-80, 10]),
    event("a test 91 days into an episode opens one", 11, "infection", tests=[-80, 10, 11]),
    event(
        "an ICU admission counts",
        30,
        "icu_admission",
        admissions=[(20, "U07.1", False, False), (30, "U07.1", False, True)],
    ),
    event(
        "another cause is the negative control, on its own day",
        40,
        "other_cause_death",
        deaths=[(40, "I21.0")],
        tests=[39],
    ),
    event(
        "a COVID-19 death is no negative control", None, "other_cause_death", deaths=[(40, None)], tests=[39]
    ),
    event(
        "a site's own code counts, on the day of admission",
        30,
        analysis="national",
        tests=[25],
        admissions=[(30, "J18", False, False, 24, "I10 B34.2")],
    ),
    event(
        "a stay of 23 hours is too short",
        None,
        analysis="national",
        tests=[25],
        admissions=[(30, "B34.2", False, False, 23)],
    ),
    event(
        "a required test cannot be missing",
        None,
        analysis="national",
        admissions=[(30, "B34.2", False, False, 48)],
    ),
    event("a death after the last day with data is none", None, "death", "national", deaths=[(21, "U07.1")]),
]

LATE_DEATH = [(900, "I21")]  # a site with no death on record has no follow-up for death
# 21 vaccinees: the second smallest date is the threshold, so one is early. With 20 it is the smallest, so none is.
for size in (20, 21):
    for rank in range(size):
        series = [(-560 + rank, "COM"), (-470, "COM")]
        person(f"{rank} of {size}", site=f"{size} vaccinees", doses=series, deaths=LATE_DEATH)
person(
    "twice in induction",
    site="Alone",
    doses=[(1, "JANSS"), (100, "COM")],
    influenza_date=day(5),
    deaths=LATE_DEATH,
)
person("hospitalised in October", admissions=[(5, "U07.1")])
for name, conditions in {
    "none": [(0, "C34"), (-9, "S72")],
    "medium": [(-1, "E11.9")],
    "high": [(None, "Z94.0"), (-9, "I10")],
}.items():
    person(
        f"{name} risk", site=f"{name} risk", conditions=conditions, influenza_date=day(5), deaths=LATE_DEATH
    )


@pytest.fixture(scope="module")
def built(run_models):
    return run_models(STUDY, **registry.extracts)


@pytest.fixture(scope="module")
def splits(built):
    frame = built.frame("select * from intermediate.person_time_splits order by first_day")
    for column in ("first_day", "last_day", "window_start"):
        frame[column] = [(value.date() - START).days for value in frame[column]]
    return frame


def splits_of(splits, name, analysis, outcome, window=0):
    keys = splits[["person_id", "analysis", "outcome", "window_start"]]
    return splits[(keys == (name, analysis, outcome, window)).all(axis=1)]


@pytest.mark.parametrize(("name", "analysis", "outcome", "expected"), SPLITS)
def test_splits(splits, name, analysis, outcome, expected):
    own = splits_of(splits, name, analysis, outcome)
    assert (
        list(own[["status", "time_since_dose", "first_day", "last_day"]].itertuples(index=False, name=None))
        == expected
    )


@pytest.mark.parametrize(("name", "analysis", "outcome", "expected"), EVENTS)
def test_events(splits, name, analysis, outcome, expected):
    own = splits_of(splits, name, analysis, outcome)
    assert not own.empty
    assert own[own.has_event].last_day.tolist() == ([] if expected is None else [expected])
    assert expected is None or own.last_day.max() == expected


def test_the_early_are_strictly_before_the_first_twentieth(splits):
    followed = set(splits[splits.analysis == "booster"].person_id)
    assert {"0 of 20", "1 of 21"} <= followed
    assert "0 of 21" not in followed


def test_an_event_earlier_in_the_season_ends_later_windows(splits):
    assert splits_of(splits, "hospitalised in October", "seasonal", "hospitalisation", window=31).empty
    assert not splits_of(splits, "hospitalised in October", "seasonal", "death", window=31).empty


def test_a_person_counts_once_in_a_level_that_they_enter_twice(built):
    query = (
        "select persons, person_days from marts.person_time"
        " where analysis = ? and site = ? and status = ? and outcome = 'death'"
    )
    assert built.rows(query, "long", "Alone", "induction") == [(1, 28)]


def test_overlapping_age_groups_each_hold_the_person_once(built):
    assert built.rows(
        "select age_group, persons, person_days from marts.person_time"
        " where analysis = 'national' and site = 'high risk' and outcome = 'death' order by 1"
    ) == [("50+", 1, 21), ("65-79", 1, 21)]


@pytest.mark.parametrize("risk", ["none", "medium", "high"])
def test_comorbidity_comes_from_conditions_before_baseline(built, risk):
    levels = built.rows(
        "select characteristic, level, person_months * 30.4375 from marts.cohort_characteristics"
        " where analysis = 'national' and site = ? and outcome = 'death' and age_group = '50+'"
        " and characteristic in ('comorbidity', 'influenza_date') order by all",
        f"{risk} risk",
    )
    assert levels == [
        ("comorbidity", risk, pytest.approx(21)),
        ("influenza_date", "no", pytest.approx(5)),
        ("influenza_date", "yes", pytest.approx(16)),
    ]


def test_a_site_with_no_admissions_has_no_estimate_of_an_outcome_that_needs_them(built):
    where = "where analysis = 'booster' and site = 'high risk'"
    assert built.rows(
        f"select distinct reason from marts.site_effectiveness {where} and outcome = 'hospitalisation_or_death'"
    ) == [("the site has no record in admissions",)]
    assert set(built.rows(f"select outcome from marts.person_time {where}")) == {
        ("death",),
        ("other_cause_death",),
    }
    assert built.rows(f"select 1 from marts.analysis_warnings {where} and contains(message, '`admissions`')")
    assert built.rows("select 1 from marts.weekly_counts where site = 'high risk' and outcome = 'death'")
    assert not built.rows("select 1 from marts.weekly_counts where site = 'high risk' and outcome != 'death'")


def test_previous_infection_is_missing_at_a_site_with_no_tests(built):
    assert built.rows(
        "select distinct level from marts.cohort_characteristics"
        " where site = 'high risk' and characteristic = 'previous_infection'"
    ) == [("missing",)]


def test_attrition_names_the_step(built):
    assert built.rows(
        "select step, persons_remaining, persons_removed from marts.attrition"
        " where analysis = 'booster' and site = '21 vaccinees' and (persons_removed > 0 or step_number = 1)"
        " order by step_number"
    ) == [("registered", 21, 0), ("early_vaccinee", 20, 1)]


def test_an_empty_stratum_has_a_row_with_a_reason(built):
    assert built.rows(
        "select distinct reason, reportable, ve from marts.site_effectiveness"
        " where site = 'Alone' and age_group = '80+' and outcome = 'death'"
    ) == [("nobody is eligible", False, None)]


def test_a_full_model_that_adds_nothing_is_a_warning(built):
    messages = built.rows(
        "select message from marts.analysis_warnings"
        " where analysis = 'primary' and site = 'Cases' and topic = 'adjustment'"
    )
    assert ["adds nothing" in message for (message,) in messages] == [True]


def test_a_window_is_provisional_until_the_data_run_30_days_past_it(built):
    query = (
        "select distinct provisional from marts.site_effectiveness"
        " where analysis = 'booster' and site = ? and outcome = 'infection'"
    )
    assert built.rows(query, "Feed to day 84") == [(True,)]
    assert built.rows(query, "Feed to day 85") == [(False,)]


for last_test in (LAST + 29, LAST + 30):
    person(f"tested on day {last_test}", site=f"Feed to day {last_test}", tests=[(last_test, "negative")])


def test_a_29_february_birthday_falls_on_1_march(built, render_sql, tmp_path):
    query = tmp_path / "age.sql"
    query.write_text(
        "select {{ age_on('born', 'cast(? as date)') }}"
        " from (select date '1960-02-29', 1960) as born (birth_date, birth_year)"
    )
    assert [built.rows(render_sql(query), *[on] * 3) for on in ("2023-02-28", "2023-03-01")] == [
        [(62,)],
        [(63,)],
    ]


SPLIT = (
    "(select min(rowid) from intermediate.int_grouped_splits where pattern_id is not null and not is_entry)"
)


@pytest.mark.parametrize(
    ("test", "damage"),
    [
        (
            "no_analysed_day_breaks_a_rule",
            "update intermediate.int_cohort_members "
            "set first_violation_date = '2099-01-01', followed_until = '2099-01-01'",
        ),
        (
            "no_analysed_day_breaks_a_rule",
            "update intermediate.int_cohort_members set record_exclusion = null",
        ),
        (
            "no_analysed_day_breaks_a_rule",
            "update intermediate.int_cohort_members set history_exclusion = null",
        ),
        (
            "no_analysed_day_breaks_a_rule",
            "update intermediate.int_cohort_members set eligible_from = eligible_from - 1",
        ),
        (
            "no_analysed_day_breaks_a_rule",
            "update intermediate.int_cohort_members set followed_until = date '2030-01-01'",
        ),
        (
            "splits_neither_overlap_nor_leave_gaps",
            f"update intermediate.int_grouped_splits set first_day = first_day + 1 where rowid = {SPLIT}",
        ),
        (
            "splits_neither_overlap_nor_leave_gaps",
            "update intermediate.int_grouped_splits "  # an overlap and a gap, with as many days as before
            f"set first_day = first_day - 1, last_day = last_day - 1 where rowid = {SPLIT}",
        ),
        (
            "splitting_conserves_person_days_and_events",
            "update intermediate.int_grouped_splits set case_key = null",
        ),
        (
            "splitting_conserves_person_days_and_events",
            f"update intermediate.int_grouped_splits set persons = persons + 1 where rowid = {SPLIT}",
        ),
        (
            "person_time_conserves_the_risk_sets",
            "update marts.person_time set person_days = person_days + 1 where rowid = 0",
        ),
        (
            "person_time_conserves_the_risk_sets",
            f"update intermediate.int_grouped_splits set age_slice = 3 where rowid = {SPLIT}",
        ),
        (
            "estimates_count_the_events_of_person_time",
            "update marts.site_effectiveness set reference_events = reference_events + 1",
        ),
        ("attrition_adds_up", "update marts.attrition set persons_removed = 0 where step = 'nursing_home'"),
        ("attrition_adds_up", "delete from intermediate.int_candidate_counts where case_key is not null"),
    ],
)
def test_each_rule_of_the_build_can_fail(built, failing_rows, test, damage):
    assert failing_rows(built, test) == 0
    assert failing_rows(built, test, damage) > 0


@pytest.mark.parametrize(("model", "columns"), grains("registry", "cohort").items())
def test_a_model_has_its_stated_grain(built, model, columns):
    assert (
        built.rows(f"select {', '.join(columns)} from {table_name(model)} group by all having count(*) > 1")
        == []
    )
