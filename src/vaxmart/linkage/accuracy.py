"""How well a linkage recovers a known truth, counted in pairs of records."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Accuracy:
    """`precision` is the share of linked pairs that are true, `recall` the share of true pairs linked."""

    precision: float
    recall: float


def pair_accuracy(links: pd.DataFrame, truth: pd.DataFrame) -> Accuracy:
    """Compare `links` (source, record_id, person_id) with `truth` (source, record_id, person)."""
    records = links.merge(truth, on=["source", "record_id"], validate="one_to_one")

    def pairs(*by: str) -> int:
        sizes = records.groupby(list(by)).size()
        return int((sizes * (sizes - 1) // 2).sum())

    right, linked, true = pairs("person_id", "person"), pairs("person_id"), pairs("person")
    return Accuracy(right / linked if linked else 1.0, right / true if true else 1.0)
