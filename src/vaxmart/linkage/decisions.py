"""What the user has decided about pairs of records. A decision overrules every score."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import duckdb
import pyarrow as pa

from vaxmart.errors import Refusal


class Record(NamedTuple):
    """What identifies a record of `identities`."""

    source: str
    record_id: str


@dataclass(frozen=True)
class Decision:
    """Two records are the `same` person, or are not. `place` says where that was written, for messages."""

    one: Record
    other: Record
    same: bool
    place: str = "a decision"


def load_decisions(database: duckdb.DuckDBPyConnection, decisions: Sequence[Decision]) -> None:
    """Create `decisions` (id_l < id_r, same) from those whose records are both in `records`."""
    refuse_contradictions(decisions)
    columns = {
        "source_l": [decision.one.source for decision in decisions],
        "record_id_l": [decision.one.record_id for decision in decisions],
        "source_r": [decision.other.source for decision in decisions],
        "record_id_r": [decision.other.record_id for decision in decisions],
    }
    given = pa.table({name: pa.array(values, pa.string()) for name, values in columns.items()})
    database.register("given", given.append_column("same", pa.array([d.same for d in decisions], pa.bool_())))
    database.execute(
        """
        create table decisions as
        select distinct least(l.unique_id, r.unique_id) as id_l, greatest(l.unique_id, r.unique_id) as id_r, same
        from given
        inner join records as l on source_l = l.source and record_id_l = l.record_id
        inner join records as r on source_r = r.source and record_id_r = r.record_id
        where id_l < id_r
        """
    )


def refuse_contradictions(decisions: Sequence[Decision]) -> None:
    """Refuse a `different` between two records that a chain of `same` makes one person."""
    person = {record: frozenset([record]) for d in decisions for record in (d.one, d.other)}
    for decision in decisions:
        if decision.same:
            joined = person[decision.one] | person[decision.other]
            person |= dict.fromkeys(joined, joined)
    problems = [
        f"{decision.place}: `different` contradicts `same` in "
        f"{'; '.join(d.place for d in decisions if d.same and d.one in person[decision.one]) or 'one record'}. "
        "Change one of these decisions."
        for decision in decisions
        if not decision.same and decision.other in person[decision.one]
    ]
    if problems:
        raise Refusal(*problems)
