"""The review file survives a spreadsheet and keeps what the user wrote."""

import csv

import pyarrow as pa
import pytest

from vaxmart.errors import Refusal
from vaxmart.linkage.decisions import Decision, Record
from vaxmart.linkage.review import read_decisions, write_review

IDENTITIES = pa.table(
    {"source": ["lab", "vac", "vac"], "record_id": ["007", "7", "-8"], "first_name": ["Zoë", "=1+1", "Ann"]}
)
PAIR = {"source": "lab", "record_id": "007", "other_source": "vac", "other_record_id": "7"}
UNCERTAIN = pa.Table.from_pylist([PAIR | {"match_weight": 1.5, "linked": False, "doubt": "twins?"}])
SAME = Decision(Record("lab", "007"), Record("vac", "7"), True, "linkage/review.csv, row 2")


@pytest.fixture
def review(tmp_path):
    path = tmp_path / "linkage" / "review.csv"
    write_review(path, UNCERTAIN, IDENTITIES)
    return path


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def edit(path, encoding="utf-8", delimiter=",", **changes):
    edited = [row | changes for row in rows(path)]
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, edited[0], delimiter=delimiter)
        writer.writeheader()
        writer.writerows(edited)


def test_records_stand_side_by_side_and_no_cell_is_a_formula(review):
    [row] = rows(review)
    assert (row["decision"], row["first_name"], row["other_first_name"]) == ("", "Zoë", "'=1+1")
    assert read_decisions(review, IDENTITIES) == ([], [])


@pytest.mark.parametrize(("encoding", "delimiter"), [("utf-8", ","), ("cp1252", ";"), ("utf-16", "\t")])
def test_a_decision_survives_a_spreadsheet_that_strips_leading_zeros(review, encoding, delimiter):
    edit(review, encoding, delimiter, decision=" Same ", record_id="7")
    assert read_decisions(review, IDENTITIES) == ([SAME], [])


def test_decisions_and_notes_stay_when_the_pair_is_no_longer_uncertain(review):
    edit(review, decision="same", note="- phoned the clinic")
    for _ in range(2):
        write_review(review, UNCERTAIN.slice(0, 0), IDENTITIES)
    assert [row["note"] for row in rows(review)] == ["'- phoned the clinic"]
    assert read_decisions(review, IDENTITIES) == ([SAME], [])


def test_a_pair_with_a_note_is_listed_once(review):
    edit(review, note="ask")
    write_review(review, UNCERTAIN, IDENTITIES)
    assert [(row["note"], row["doubt"]) for row in rows(review)] == [("ask", "twins?")]


def test_the_user_can_add_a_pair_by_its_ids_in_either_order(review):
    edit(
        review,
        decision="different",
        pair="",
        source="vac",
        record_id="-8",
        other_source="lab",
        other_record_id="007",
    )
    [decision], _ = read_decisions(review, IDENTITIES)
    assert ({decision.one, decision.other}, decision.same) == ({("vac", "-8"), ("lab", "007")}, False)


def test_a_decision_on_a_vanished_record_is_reported_and_kept_without_its_names(review):
    edit(review, decision="same")
    write_review(review, UNCERTAIN.slice(0, 0), IDENTITIES.slice(1))
    assert read_decisions(review, IDENTITIES.slice(1)) == ([], [SAME.place])
    assert "Zoë" not in review.read_text("utf-8")
    assert read_decisions(review, IDENTITIES) == ([SAME], [])


def test_an_unknown_decision_is_refused_by_row(review):
    edit(review, decision="maybe")
    with pytest.raises(Refusal, match="row 2: the decision must be"):
        read_decisions(review, IDENTITIES)


def test_a_file_without_its_header_is_refused_and_left_alone(review):
    review.write_text("same,lab,007,vac,7\n")
    with pytest.raises(Refusal, match="no column decision"):
        write_review(review, UNCERTAIN, IDENTITIES)
    assert review.read_text() == "same,lab,007,vac,7\n"
