"""Links become persons without chaining, on graphs small enough to work out by hand."""

from math import inf

import duckdb
import pytest

from vaxmart.linkage import grouping
from vaxmart.linkage.grouping import Link, resolve
from vaxmart.linkage.look_alikes import Evidence


def test_a_chain_breaks_at_its_weakest_link_where_its_ends_conflict():
    chain = [Link(0, 1, 20), Link(1, 2, 9), Link(2, 3, 15)]
    assert resolve(chain, [(0, 3)]) == [chain[0], chain[2]]


@pytest.mark.parametrize(("lead", "kept"), [(3.31, 0), (3.33, 1)])
def test_a_record_that_fits_two_persons_needs_odds_of_ten_to_one(lead, kept):
    links = [Link(0, 1, 10 + lead), Link(1, 2, 10)]
    assert resolve(links, [(0, 2)]) == links[:kept]


def test_the_users_links_hold_whatever_conflicts():
    links = [Link(0, 1, inf), Link(1, 2, inf)]
    assert resolve(links, [(0, 2)]) == links


def test_a_web_too_large_for_one_person_loses_its_weaker_half():
    database = duckdb.connect()
    database.execute("create table records as from range(300)")
    database.execute(
        "create table links as select range id_l, range + 1 id_r, 1.0 * range weight from range(299)"
    )
    grouping._loosen_large_webs(database)
    assert database.sql("select min(id_l), count(*) from links").fetchall() == [(150, 149)]


@pytest.mark.parametrize(
    ("evidence", "share"),
    [
        (Evidence(within_sources=0, between_sources=100, between_per_within=1, wrong_last_names=50), 0.99),
        (
            Evidence(within_sources=99, between_sources=100, between_per_within=0.5, wrong_last_names=50),
            0.4975,
        ),
        (Evidence(within_sources=0, between_sources=100, between_per_within=1, wrong_last_names=0), 0),
        (Evidence(within_sources=0, between_sources=1, between_per_within=1, wrong_last_names=50), 0),
    ],
    ids=["no twins within sources", "twins within sources", "no other errors", "a single pair"],
)
def test_look_alikes_are_errors_only_as_far_as_real_ones_do_not_explain_them(evidence, share):
    assert evidence.share_of_errors == pytest.approx(share)
