"""A spreadsheet's error is an unreadable value in every workbook format, and never a blank."""

import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter
import xlwt

ODS_TEXT = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
ODS_ERROR = (  # as LibreOffice writes it
    '<table:table-cell table:formula="of:=[.Z1]" office:value-type="string" office:string-value="" '
    'calcext:value-type="error"><text:p>{}</text:p></table:table-cell>'
)


def write_xlsx(path, cells):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for (row, column), value in cells.items():
            if value.startswith("#"):
                sheet.write_formula(row, column, "=Z1", None, value)
            else:
                sheet.write_string(row, column, value)


def write_xls(path, cells):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Deaths")
    for (row, column), value in cells.items():
        if value.startswith("#"):
            sheet.row(row).set_cell_error(column, {"#N/A": 0x2A, "#REF!": 0x17, "#VALUE!": 0x0F}[value])
        else:
            sheet.write(row, column, value)
    book.save(path)


def write_ods(path, cells):
    def cell(value):
        return (ODS_ERROR if value[0] == "#" else ODS_TEXT).format(value) if value else "<table:table-cell/>"

    last_row, last_column = max(cells)
    rows = "".join(
        f"<table:table-row>{''.join(cell(cells.get((row, column))) for column in range(last_column + 1))}"
        "</table:table-row>"
        for row in range(last_row + 1)
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content><table:table table:name="Deaths">{rows}</table:table>'
            "</office:document-content>",
        )


def deaths(suffix, errors, corner=(0, 0)):
    """Deaths with these errors for dates, then 30 readable ones."""
    rows = [("person_id", "death_date"), *enumerate([*errors, *["2021-12-31"] * 30], start=1)]
    cells = {
        (corner[0] + row, corner[1] + column): str(value)
        for row, values in enumerate(rows)
        for column, value in enumerate(values)
    }
    write = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}[suffix]
    return {f"deaths.{suffix}": lambda path: write(path, cells)}


@pytest.mark.parametrize("corner", [(0, 0), (2, 3)])
@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_an_error_is_unreadable_unless_it_says_missing(read, suffix, corner):
    landed = read(deaths(suffix, ["#REF!", "#N/A"], corner))
    assert landed.rows("deaths", "person_id, death_date, unreadable")[:3] == [
        ("1", None, "death_date"),
        ("2", None, None),
        ("3", date(2021, 12, 31), None),
    ]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_errors_in_bulk_are_refused(refusal, suffix):
    assert "death_date" in refusal(deaths(suffix, ["#VALUE!"] * 30))


def test_a_formula_saved_without_its_result_is_unreadable(read):
    def write(path):
        book = openpyxl.Workbook()
        for row in [("person_id", "death_date"), (1, "=Z1"), *((n, "2021-12-31") for n in range(2, 32))]:
            book.active.append(row)
        book.save(path)

    assert read({"deaths.xlsx": write}).rows("deaths", "unreadable")[:2] == [("death_date",), (None,)]


def test_a_formula_whose_result_is_an_empty_text_is_blank(read, tmp_path):
    def write(path):
        deaths("xlsx", ["#REF!"])["deaths.xlsx"](tmp_path / "error.xlsx")
        with zipfile.ZipFile(tmp_path / "error.xlsx") as source, zipfile.ZipFile(path, "w") as copy:
            for member in source.namelist():
                content = source.read(member)
                copy.writestr(member, content.replace(b't="e"', b't="str"').replace(b"#REF!", b""))

    assert read({"deaths.xlsx": write}).rows("deaths", "death_date, unreadable")[0] == (None, None)
