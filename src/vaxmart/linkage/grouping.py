"""From links between records to persons, without chaining together records that contradict each other."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import duckdb
import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from vaxmart.linkage.kinship import described

# No person has this many different records; a web this large is loosened before its pairs are all compared.
LARGEST_WEB = 200
# A record that fits two persons goes to the better only if that is ten times as likely.
CLEAR_LEAD = 3.32


@dataclass(frozen=True)
class Link:
    """Two records that appear to be one person. The user's own links have an infinite weight."""

    left: int
    right: int
    weight: float


def resolve(links: Iterable[Link], conflicts: Iterable[tuple[int, int]]) -> list[Link]:
    """The links to keep so that no person holds two records in conflict, strongest first."""
    rivals: dict[int, set[int]] = defaultdict(set)
    for left, right in conflicts:
        rivals[left].add(right)
        rivals[right].add(left)
    ordered = sorted(links, key=lambda link: (-link.weight, link.left, link.right))
    weights: dict[int, dict[int, float]] = defaultdict(dict)
    for link in ordered:
        weights[link.left][link.right] = weights[link.right][link.left] = link.weight

    def contested(record: int, partner: int) -> bool:
        options = weights[record]
        return any(options[rival] > options[partner] - CLEAR_LEAD for rival in rivals[partner] & set(options))

    person = {record: frozenset([record]) for record in weights}
    kept = []
    for link in ordered:
        one, other = person[link.left], person[link.right]
        in_doubt = contested(link.left, link.right) or contested(link.right, link.left)
        if link.weight == np.inf or not (in_doubt or any(rivals[record] & other for record in one)):
            person |= dict.fromkeys(one | other, one | other)
            kept.append(link)
    return kept


def group_records(database: duckdb.DuckDBPyConnection, link_weight: float) -> None:
    """Create `links` and `persons` from the `pairs` that raise no doubt and from the user's `decisions`."""
    database.execute(
        """
        create table links as
        select id_l, id_r, match_weight as weight from pairs anti join decisions using (id_l, id_r)
        where match_weight >= ? and kinship is null
        union all
        select id_l, id_r, cast('infinity' as double) from decisions where same
        """,
        [link_weight],
    )
    _loosen_large_webs(database)
    _create_conflicts(database)
    disputed = "id_l in (select unique_id from persons semi join conflicts using (person))"
    links = [Link(*row) for row in database.sql(f"from links where {disputed}").fetchall()]
    kept = resolve(links, database.sql("select id_l, id_r from conflicts").fetchall())
    database.execute(f"delete from links where {disputed}")
    if kept:
        database.from_arrow(pa.Table.from_pylist([vars(link) for link in kept])).insert_into("links")
    number_persons(database)


def number_persons(database: duckdb.DuckDBPyConnection) -> None:
    """Create `persons` (unique_id, person) from `links`. A person's number is that of their first record."""
    links = database.sql("select id_l, id_r from links").fetchnumpy()
    person = _first_connected(database.table("records").shape[0], links["id_l"], links["id_r"])
    database.register("persons", pa.table({"unique_id": np.arange(len(person)), "person": person}))


def _first_connected(records: int, left: NDArray[np.int32], right: NDArray[np.int32]) -> NDArray[np.intp]:
    graph = coo_array((np.ones(len(left), dtype=bool), (left, right)), shape=(records, records))
    _, component = connected_components(graph, directed=False)
    return np.unique(component, return_index=True)[1][component]


def _loosen_large_webs(database: duckdb.DuckDBPyConnection) -> None:
    while True:
        number_persons(database)
        [(dropped,)] = database.execute(
            f"""
            delete from links using (
                select id_l, id_r from links inner join persons on id_l = unique_id
                where isfinite(weight)
                    and person in (select person from persons group by person having count(*) > {LARGEST_WEB})
                qualify weight <= median(weight) over (partition by person)
            ) as weaker
            where links.id_l = weaker.id_l and links.id_r = weaker.id_r
            """
        ).fetchall()
        if not dropped:
            return


def _create_conflicts(database: duckdb.DuckDBPyConnection) -> None:
    """Records joined only through others that may be kin, differ on two fields, or were declared different.

    Two slips are no conflict, though: records that no other source confirms, and that both fit the same full record
    which occurs repeatedly.
    """
    indirect = """(
        select * from (
            select l.person, l.unique_id as id_l, r.unique_id as id_r
            from persons as l inner join persons as r on l.person = r.person and l.unique_id < r.unique_id
        ) anti join links using (id_l, id_r)
    )"""
    database.execute(
        f"""
        create table conflicts as
        with suspects as (
            select person, id_l, id_r from ({described(indirect)})
            where other_given_name or birth_date = 'different' or differences >= 2
        ),
        slips as (
            select slip.unique_id, usual.unique_id as usual_id
            from (select id_l, id_r from links union all select id_r, id_l from links)
            inner join compared as slip on id_l = slip.unique_id
            inner join compared as usual on id_r = usual.unique_id
            where usual.repeated and not slip.corroborated and usual.birth_date is not null
                -- An initial fits both twins.
                and length(usual.first_name) >= coalesce(length(slip.first_name), 0) - 1
        ),
        explained as (
            select id_l, id_r from suspects
            inner join slips as l on id_l = l.unique_id
            inner join slips as r on id_r = r.unique_id and l.usual_id = r.usual_id
        )
        select * from suspects anti join explained using (id_l, id_r)
        union
        select person, id_l, id_r from {indirect} semi join (from decisions where not same) using (id_l, id_r)
        """
    )
