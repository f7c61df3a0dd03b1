"""Every impact formula on the example that docs/methods/impact.md works by hand."""

from dataclasses import replace

import numpy as np
import pytest

from vaxmart.estimators.impact import Flag, WeeklyCounts, WeeklyEffectiveness, cut_periods, scenario, tally
from vaxmart.estimators.impact.draws import summarise

EVENTS = [10, 20, 17, 16, 6, 4, 3, 3]
VACCINATED = [200, 400, 400, 500, 500, 600, 700, 700]
VE = [0.8, 0.8, 0.75, 0.5, 0.5, 0.4, 0.4, 0.3]


def effectiveness(ve=VE, draws=(1.0, 1.0)):
    """Each draw is the estimate times a factor."""
    return WeeklyEffectiveness(np.outer(ve, [1.0, *draws]), np.zeros(len(ve), dtype=bool))


def periods(events=EVENTS, vaccinated=VACCINATED, population=1000):
    return cut_periods(WeeklyCounts.from_weeks(events, population, vaccinated))


def test_coverage_lags_two_weeks_and_a_block_takes_the_mean():
    weekly = tally(periods(), effectiveness()).by_period()
    assert list(weekly.weeks) == [1, 1, 1, 1, 4]
    assert list(weekly.events) == [10, 20, 17, 16, 16]
    assert weekly.coverage == pytest.approx([0, 0, 0.2, 0.4, (0.4 + 0.5 + 0.5 + 0.6) / 4])
    assert weekly.ve.estimate == pytest.approx([0.8, 0.8, 0.75, 0.5, 0.4])


def test_weekly_formulas():
    weekly = tally(periods(), effectiveness()).by_period()
    # c VE is 0.15, 0.2 and 0.2, so 17 x 0.15 / 0.85 = 3 and 16 x 0.2 / 0.8 = 4.
    assert weekly.averted.estimate == pytest.approx([0, 0, 3, 4, 4])
    assert weekly.expected.estimate == pytest.approx([10, 20, 20, 20, 20])
    assert weekly.averted_per_100k.estimate == pytest.approx([0, 0, 300, 400, 400])
    assert weekly.prevented_fraction.estimate == pytest.approx([0, 0, 0.15, 0.2, 0.2])
    assert weekly.number_needed_to_vaccinate.estimate == pytest.approx(1000 / np.array([8, 16, 15, 10, 8]))


def test_season_formulas():
    season = tally(periods(), effectiveness()).for_season()
    assert (season.events, season.weeks, season.coverage) == (79, 8, 0.6)
    assert season.averted.estimate == pytest.approx(11)
    assert season.expected.estimate == pytest.approx(90)
    assert season.averted_per_100k.estimate == pytest.approx(1100)
    assert season.prevented_fraction.estimate == pytest.approx(11 / 90)
    assert season.number_needed_to_vaccinate.estimate == pytest.approx(1000 / 57)
    assert season.ve.estimate == pytest.approx(57 / 90)


def test_scenario_formulas():
    higher = scenario(periods(), effectiveness(), 0.9)
    # Coverage grows by 0.9 / 0.6, so half as many again are averted. c' VE is 0.225, 0.3 and 0.3.
    printed = [0, 0, 17 * 0.225 / 0.775, 16 * 0.3 / 0.7, 16 * 0.3 / 0.7]
    assert higher.by_period().added.estimate == pytest.approx([0, 0, 1.5, 2, 2])
    assert higher.by_period().as_printed.estimate == pytest.approx(printed)
    assert higher.for_season().added.estimate == pytest.approx(5.5)
    assert higher.for_season().as_printed.estimate == pytest.approx(sum(printed))


@pytest.mark.parametrize(("final", "raises"), [(599, True), (600, False), (601, False)])
def test_a_target_must_be_above_the_last_weeks_coverage(final, raises):
    counts = periods(vaccinated=[*VACCINATED[:5], final, 700, 700])
    assert scenario(counts, effectiveness(), 0.6).raises_coverage is raises


def test_a_stratum_above_the_target_adds_nothing_to_the_total():
    low = periods(vaccinated=np.array(VACCINATED) / 2)
    alone = scenario(low, effectiveness(), 0.5)
    total = alone + scenario(periods(), effectiveness(), 0.5)
    assert total.for_season().added.estimate == pytest.approx(alone.for_season().added.estimate)


def test_no_vaccination_gives_a_scenario_a_reason():
    nobody = scenario(periods(vaccinated=[0] * 8), effectiveness(), 0.5)
    assert "nobody was vaccinated" in nobody.reason
    assert np.isnan(nobody.for_season().added.estimate)


@pytest.mark.parametrize(("fewest", "weeks"), [(4, [4, 1]), (5, [1] * 5), (0, [4, 1])])
def test_a_week_under_5_events_merges_its_block_only(fewest, weeks):
    assert list(periods([9, 9, fewest, 9, 9], [0] * 5).calendar.weeks) == weeks


def test_week_53_is_a_block_of_its_own():
    assert list(periods([1] * 53, [0] * 53).calendar.weeks) == [4] * 13 + [1]


@pytest.mark.parametrize(
    ("earlier", "coverage"), [([], [0, 0]), ([50], [0, 0.05]), ([10, 20, 50], [0.02, 0.05])]
)
def test_counts_from_before_the_first_week_are_used(earlier, coverage):
    assert periods(vaccinated=earlier + VACCINATED).coverage[:2] == pytest.approx(coverage)


def test_each_weight_changes_its_own_quantity():
    weekly = tally(periods().weighted(events=2, coverage=1.25, population=3), effectiveness()).by_period()
    assert list(weekly.weeks) == [1, 1, 1, 1, 4]
    assert weekly.averted.estimate[3] == pytest.approx(32 * 0.25 / 0.75)
    assert weekly.population[3] == 3000


def test_totals_are_summed_within_each_draw():
    draws = np.linspace(0.5, 1.2, 41)
    one, opposite = (tally(periods(), effectiveness(draws=factors)) for factors in (draws, draws[::-1]))
    alone = one.for_season().averted
    shared, offset = (one + one).for_season().averted, (one + opposite).for_season().averted
    assert np.r_[shared.lower, shared.upper] == pytest.approx(2 * np.r_[alone.lower, alone.upper])
    assert offset.upper - offset.lower < (shared.upper - shared.lower) / 10


def test_a_total_merges_every_block_that_one_of_its_strata_merged():
    dense = periods([10, 20, 17, 16, 8, 8, 8, 7], population=2000, vaccinated=2 * np.array(VACCINATED))
    total = (tally(periods(), effectiveness()) + tally(dense, effectiveness())).by_period()
    assert list(total.weeks) == [1, 1, 1, 1, 4]
    assert total.averted.estimate[4] == pytest.approx(4 + 2 + 2 + 2 + 7 * 0.18 / 0.82)
    assert total.number_needed_to_vaccinate.estimate[3] == pytest.approx(3000 / 20)


def test_a_total_has_no_estimate_if_a_stratum_has_none():
    unknown = tally(periods(), WeeklyEffectiveness.unknown(8, 2, "too few windows"))
    total = (tally(periods(), effectiveness()) + unknown).for_season()
    assert (total.events, total.reasons) == (158, ["too few windows"])
    assert np.isnan(total.averted.estimate)


def test_a_hidden_count_is_left_out_and_its_bound_reported():
    counts = WeeklyCounts.from_weeks([10, 20, 17, 0, *EVENTS[4:]], 1000, VACCINATED)
    hidden = tally(cut_periods(replace(counts, hidden_at_most=np.eye(8)[3] * 4)), effectiveness())
    assert np.isnan(hidden.by_period().averted.estimate[3])
    assert hidden.by_period().reasons[3] == "the count of events is hidden"
    season = hidden.for_season()
    assert (season.events, season.hidden_events_at_most, season.flags) == (63, 4, [{Flag.HIDDEN_EVENTS}])
    assert season.averted.estimate == pytest.approx(7)


def test_weeks_without_effectiveness_are_left_out_and_their_events_reported():
    season = tally(periods(), effectiveness([*VE[:7], np.nan])).for_season()
    assert (season.events_without_estimate, season.flags) == (16, [{Flag.WEEKS_WITHOUT_ESTIMATE}])
    assert season.averted.estimate == pytest.approx(7)
    assert season.prevented_fraction.estimate == pytest.approx(7 / 70)


def test_number_needed_has_no_upper_limit_where_the_vaccine_may_not_work():
    needed = tally(periods(), effectiveness(draws=np.linspace(-0.2, 1.2, 41))).for_season()
    assert needed.number_needed_to_vaccinate.lower < needed.number_needed_to_vaccinate.estimate
    assert np.isnan(needed.number_needed_to_vaccinate.upper)


def test_limits_are_the_quantiles_of_the_draws():
    table = np.random.default_rng(1).normal(size=(3, 201))
    interval = summarise(table)
    expected = np.quantile(table[:, 1:], [0.025, 0.975], axis=1)
    assert np.array([interval.lower, interval.upper]) == pytest.approx(expected)


def test_coverage_above_1_is_refused():
    with pytest.raises(ValueError, match="more persons are vaccinated"):
        periods(population=599)
