"""Accuracy on simulated populations, where the truth is known."""

import pyarrow as pa
import pytest

from vaxmart.linkage.accuracy import pair_accuracy
from vaxmart.linkage.linking import link_identities
from vaxmart.simulation.identities import ClericalErrors, IdentityDesign, simulate_identities


def link(identities):
    return link_identities(pa.Table.from_pandas(identities.drop(columns=["person", "household"])))


@pytest.fixture(scope="module")
def identities():
    sources = {"vaccinations": 0.8, "lab": 1.5, "hospital": 0.2}
    return simulate_identities(2_000, seed=1, design=IdentityDesign(sources, twin_households=0.2))


@pytest.fixture(scope="module")
def linked(identities):
    return link(identities)


def test_three_sources_with_repeated_records_are_linked_accurately(identities, linked):
    accuracy = pair_accuracy(linked.links.to_pandas(), identities)
    assert accuracy.precision > 0.995
    assert accuracy.recall > 0.96


def test_no_two_named_members_of_a_household_are_merged(identities, linked):
    records = linked.links.to_pandas().merge(identities).dropna(subset=["first_name", "birth_date"])
    twins = records.groupby(["household", "birth_date"]).person.nunique() > 1
    assert twins.sum() > 50
    assert records.groupby(["household", "person_id"]).person.nunique().max() == 1


def test_the_result_does_not_depend_on_the_order_of_the_rows(identities, linked):
    assert link(identities.sample(frac=1, random_state=0)) == linked


def test_the_model_learns_the_simulated_rate_of_moves(linked):
    # Either of two records may have moved, each with probability 0.04.
    weights = linked.weights.to_pandas().set_index(["field", "level"])
    assert weights.m["postal_code", "different"] == pytest.approx(1 - 0.96**2, abs=0.025)


def test_replaced_first_names_are_linked_where_the_population_shows_no_twins():
    errors = ClericalErrors(other_first_name=0.04, other_last_name=0.03)
    identities = simulate_identities(2_000, seed=2, design=IdentityDesign(twin_households=0, errors=errors))
    links = link(identities).links.to_pandas()
    accuracy = pair_accuracy(links, identities)
    assert (links.basis == "presumed_error").sum() > 50
    assert accuracy.precision > 0.995
    assert accuracy.recall > 0.96


@pytest.mark.parametrize(
    ("absent", "precision", "recall"),
    [(["postal_code", "sex", "middle_name"], 0.99, 0.93), (["birth_date"], 0.97, 0.8)],
)
def test_linkage_uses_whichever_fields_are_present(absent, precision, recall):
    identities = simulate_identities(1_000, seed=3).drop(columns=absent)
    accuracy = pair_accuracy(link(identities).links.to_pandas(), identities)
    assert accuracy.precision > precision
    assert accuracy.recall > recall


def test_accuracy_counts_pairs(identities):
    truth = identities.head(5).assign(person=[1, 1, 1, 2, 2])
    links = truth[["source", "record_id"]].assign(person_id=["a", "a", "b", "b", "c"])
    accuracy = pair_accuracy(links, truth)
    assert (accuracy.precision, accuracy.recall) == (1 / 2, 1 / 4)
