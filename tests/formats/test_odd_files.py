"""Files that are rare but real, and that were once misread or blamed on the wrong cause."""

import openpyxl
import pytest
import xlsxwriter
import xlwt

from duecourse import InputError, Problem, read, solve, write
from duecourse.formats.tables.sheets import load_sheets
from duecourse.report.columns import text_width
from tests.formats.test_workbooks import parts_of, write_ods, zipped

ORDERS = "job,duration,due,note\nA,1,2,{note}\nB,2,3,\n"


@pytest.mark.parametrize("name", ["🏭" * 20, "x" + "🏭" * 20])
def test_a_sheet_s_title_is_cut_as_excel_counts(name, tmp_path):
    problem = Problem([1, 2], [1, 2], machines=[name + "1", name + "2"])
    write(solve(problem, "edd"), tmp_path / "plan.xlsx")
    titles = openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames
    assert sum("🏭" in title for title in titles) == 2
    assert max(len(title.encode("utf-16-le")) // 2 for title in titles) <= 31
    assert load_sheets(tmp_path / "plan.xlsx", None)


@pytest.mark.parametrize(("text", "cells"), [("工場", 4), ("e\u0301", 1), ("🏭a", 3)])
def test_text_is_as_wide_as_a_terminal_shows_it(text, cells):
    assert text_width(text) == cells


@pytest.mark.parametrize(
    "text",
    [
        "shifts = " + "[" * 5000 + "]" * 5000,
        "shifts = " + "{a = " * 5000 + "1" + "}" * 5000,
        "[shifts" + ".a" * 2000 + "]",
        "machines = " + "9" * 5000,
    ],
    ids=["lists", "tables", "keys", "digits"],
)
def test_settings_past_python_s_limits_are_refused(text, file):
    with pytest.raises(InputError, match=r"plant\.toml"):
        read(file("orders.csv", ORDERS), settings=file("plant.toml", text))


@pytest.mark.parametrize("quote", ["", '"'])
def test_a_very_long_cell_is_named_as_such(quote, file):
    with pytest.raises(InputError, match="row 2: a cell holds more than 131,072 characters"):
        read(file("orders.csv", ORDERS.format(note=quote + "x" * 200_000 + quote)))


def test_a_quotation_mark_that_swallows_a_long_file_is_still_named(file):
    with pytest.raises(InputError, match=r"row 2: .*quotation mark"):
        read(file("orders.csv", ORDERS.format(note='"x') + "C,1,2,\n" * 30_000))


@pytest.mark.parametrize(
    "drawing",
    [
        "<draw:frame><draw:text-box><text:p>Ask Sales</text:p></draw:text-box></draw:frame>",
        "<draw:custom-shape><text:p>#N/A</text:p></draw:custom-shape>",
        "<office:annotation><text:p>Ask Sales</text:p></office:annotation>",
    ],
    ids=["text box", "shape", "comment"],
)
@pytest.mark.parametrize("layout", ["{drawing}{text}", "{text}{drawing}"])
def test_what_is_drawn_over_a_cell_is_not_its_value(drawing, layout, tmp_path):
    def cell(attributes="", text=""):
        inside = layout.format(drawing=drawing, text=text and f"<text:p>{text}</text:p>")
        return f"<table:table-cell {attributes}>{inside}</table:table-cell>"

    row = (
        cell('office:value-type="string"', 'B<text:s text:c="2"/>1</text:p><text:p>2')
        + cell()
        + cell('office:value-type="float" office:value="7"', "007")
    )
    parts = parts_of(write_ods(tmp_path / "book"))
    head, rows = parts["content.xml"].decode().split("<table:table-row", 1)
    content = f"{head}<table:table-row>{row}</table:table-row><table:table-row{rows}"
    content = content.replace("xmlns:text", 'xmlns:draw="draw" xmlns:text')
    path = zipped(tmp_path / "book", parts | {"content.xml": content})
    assert load_sheets(path, None)[0].rows[0] == ["B  1\n2", "", "007"]


@pytest.mark.parametrize(
    "code",
    ["Standard", "G/標準", "G/通用格式", "Standaard", "Estándar", 'Standard" kg"'],
)
def test_the_general_format_in_another_language_is_no_date(code, tmp_path):
    numbers = [0, 0.5, 12, 45000.25, -3]
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        book.add_worksheet().write_row("A1", numbers, book.add_format({"num_format": code}))
    old = xlwt.Workbook()
    sheet = old.add_sheet("Orders")
    for column, number in enumerate(numbers):
        sheet.write(0, column, number, xlwt.easyxf(num_format_str=code))
    old.save(tmp_path / "book.xls")
    for name in ("book.xlsx", "book.xls"):
        assert load_sheets(tmp_path / name, None)[0].rows == [numbers]
