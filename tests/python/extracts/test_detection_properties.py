"""Whatever dates or dialect a file has, it is read rightly or refused, and never misread."""

import csv
import io
from datetime import date

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from vaxmart.errors import Refusal

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
ORDERED = ["%Y-%m-%d", "%Y%m%d", "%Y/%m/%d %H:%M", "%d%b%Y", "%d-%b-%y", "%B %d, %Y"]
UNORDERED = ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%m-%d-%Y %H:%M:%S", "%d/%m/%y", "%m/%d/%y", "%d%m%Y"]


@seeded
@given(
    st.lists(st.dates(date(2020, 1, 1), date(2024, 12, 31)), min_size=1, max_size=4),
    st.sampled_from(ORDERED + UNORDERED),
)
def test_dates_are_refused_exactly_when_they_cannot_tell_their_order(read, days, form):
    text = "person_id;death_date\n" + "".join(f"{number};{day:{form}}\n" for number, day in enumerate(days))
    is_ambiguous = (
        form in UNORDERED and all(d.day <= 12 for d in days) and any(d.day != d.month for d in days)
    )
    try:
        landed = read({"deaths.csv": text}).column("deaths", "death_date")
    except Refusal:
        landed = None
    assert landed == (None if is_ambiguous else days)


@seeded
@given(
    names=st.lists(st.text("aZ9 ,;|\t\"'\nñé€", max_size=8).map("x{}y".format), min_size=1, max_size=4),
    delimiter=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    titles=st.lists(st.text('ab ,;|\t"', max_size=12), max_size=3),
)
def test_any_dialect_gives_back_what_was_written(read, names, delimiter, line_end, quoting, encoding, titles):
    file = io.StringIO(newline="")
    file.writelines(title + line_end for title in titles)
    quoting = csv.QUOTE_ALL if "\n" in "".join(names) else quoting
    writer = csv.writer(file, delimiter=delimiter, lineterminator=line_end, quoting=quoting)
    writer.writerows([["source", "last_name", "record_id"], *(["Señora", name, "01"] for name in names)])
    landed = read({"identities.csv": file.getvalue().encode(encoding)})
    assert landed.rows("identities", "last_name, record_id") == [(name, "01") for name in names]
