import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vaxmart.estimators.case_control.lots import draw_lots
from vaxmart.estimators.case_control.matching import UNMATCHED, match_controls

Patient = tuple[bool, str, int]
studies = st.lists(st.tuples(st.booleans(), st.sampled_from("AB"), st.integers(0, 40)), max_size=50)
limits = st.tuples(st.integers(1, 5), st.integers(0, 14))
briefly = settings(max_examples=60, deadline=None, derandomize=True)


def frame(patients: list[Patient], seed: int = 23) -> pd.DataFrame:
    table = pd.DataFrame(patients, columns=["case", "site", "onset"]).astype({"case": bool})
    return table.assign(lot=draw_lots(table.index, seed))


def matched_sets(patients: pd.DataFrame, controls: int = 4, days: int = 14) -> set[frozenset[int]]:
    labels = pd.Series(match_controls(patients, controls, days), index=patients.index)
    return {frozenset(members.index) for label, members in labels.groupby(labels) if label != UNMATCHED}


@briefly
@given(studies, limits)
def test_a_set_is_one_case_with_its_own_controls_within_the_limits(patients, limit):
    table = frame(patients)
    controls, days = limit
    # A control dealt twice would keep only its last label, and leave a set short or without controls.
    for members in matched_sets(table, controls, days):
        rows = table.loc[list(members)]
        assert rows["case"].sum() == 1
        assert 1 <= len(rows) - 1 <= controls
        assert rows["site"].nunique() == 1
        assert (rows["onset"] - rows["onset"][rows["case"]].item()).abs().max() <= days


@briefly
@given(studies, limits)
def test_no_case_is_left_short_while_a_control_in_reach_is_free(patients, limit):
    table = frame(patients)
    controls, days = limit
    table["set"] = match_controls(table, controls, days)
    free = table[~table["case"] & (table["set"] == UNMATCHED)]
    for case in table[table["case"]].itertuples():
        if case.set == UNMATCHED or (table["set"] == case.set).sum() <= controls:
            assert not ((free["site"] == case.site) & ((free["onset"] - case.onset).abs() <= days)).any()


@briefly
@given(studies, limits, st.integers(0, 1000))
def test_row_order_changes_nothing(patients, limit, shuffle):
    table = frame(patients)
    assert matched_sets(table.sample(frac=1, random_state=shuffle), *limit) == matched_sets(table, *limit)


@pytest.mark.parametrize(("days_apart", "sets"), [(-15, 0), (-14, 1), (13, 1), (14, 1), (15, 0)])
def test_a_control_may_be_14_days_either_side(days_apart, sets):
    assert len(matched_sets(frame([(True, "A", 0), (False, "A", days_apart)]))) == sets


def test_the_nearest_controls_are_taken():
    patients = [(True, "A", 0), *[(False, "A", day) for day in (9, -1, 5, -7, 2, 0)]]
    assert matched_sets(frame(patients)) == {frozenset({0, 2, 3, 5, 6})}


def test_every_case_gets_one_control_before_any_gets_two():
    patients = [(True, "A", 0), (True, "A", 12), (False, "A", 0), (False, "A", 1)]
    assert matched_sets(frame(patients)) == {frozenset({0, 2}), frozenset({1, 3})}


def test_the_seed_decides_ties():
    patients = [(True, "A", 0), (False, "A", -3), (False, "A", 3)]
    outcomes = set().union(*(matched_sets(frame(patients, seed), controls=1) for seed in range(20)))
    assert outcomes == {frozenset({0, 1}), frozenset({0, 2})}
