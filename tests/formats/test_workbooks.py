"""One workbook, written in each of the four formats, must give the same sheets."""

import random
import re
import zipfile
from datetime import datetime, timedelta
from struct import pack

import pandas as pd
import pytest
import xlsxwriter
import xlwt

from duecourse import InputError, read
from duecourse.formats.io.files import File
from duecourse.formats.tables.sheets import load_sheets

# Row 3 and column C are hidden, C2 is merged with C3, and the dates count from 1904.
ROWS = [
    ["job", "duration", "deadline"],
    ["007", timedelta(hours=24), 8],
    ["B", timedelta(hours=30), 8],
    ["C", 2, "#N/A"],
]


def zipped(path, parts):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def write_xlsx(path):
    with xlsxwriter.Workbook(path, {"date_1904": True}) as book:
        sheet = book.add_worksheet("Orders")
        sheet.write_row(0, 0, ROWS[0])
        sheet.write("A2", 7, book.add_format({"num_format": "000"}))
        sheet.write_column("A3", "BC")
        sheet.write_column("B2", [1, 1.25], book.add_format({"num_format": "h:mm"}))
        sheet.write("B4", 2)
        sheet.merge_range("C2:C3", 8)
        sheet.write_formula("C4", "=NA()", None, "#N/A")
        sheet.set_row(2, options={"hidden": True})
        sheet.set_column(2, 2, options={"hidden": True})
        book.add_worksheet("Old").hide()
    return path


def write_xls(path):
    book = xlwt.Workbook()
    book.dates_1904 = True
    sheet, clock = book.add_sheet("Orders"), xlwt.easyxf(num_format_str="h:mm")
    for column, heading in enumerate(ROWS[0]):
        sheet.write(0, column, heading)
    sheet.write(1, 0, 7, xlwt.easyxf(num_format_str="000"))
    for cell in [(1, 1, 1, clock), (2, 1, 1.25, clock), (2, 0, "B"), (3, 0, "C"), (3, 1, 2)]:
        sheet.write(*cell)
    sheet.write_merge(1, 2, 2, 2, 8)
    sheet.row(3).set_cell_error(2, 42)
    sheet.row(2).hidden = sheet.col(2).hidden = True
    book.add_sheet("Old").visibility = 1
    book.save(path)
    return path


def write_ods(path):
    def cell(kind, text, more=""):
        return (
            f'<table:table-cell office:value-type="{kind}" {more}>'
            f"<text:p>{text}</text:p></table:table-cell>"
        )

    rows = [
        "".join(cell("string", heading) for heading in ROWS[0]),
        cell("float", "007", 'office:value="7"')
        + cell("time", "00:00", 'office:time-value="PT24H00M00S"')
        + cell("float", 8, 'office:value="8" table:number-rows-spanned="2"'),
        cell("string", "B")
        + cell("time", "06:00", 'office:time-value="PT30H00M00S"')
        + "<table:covered-table-cell/>",
        cell("string", "C")
        + cell("float", 2, 'office:value="2"')
        + cell("string", "#N/A", 'office:string-value="" calcext:value-type="error"'),
    ]
    hide = 'table:visibility="filter"'
    prefixes = " ".join(f'xmlns:{n}="{n}"' for n in ("office", "table", "text", "style", "calcext"))
    content = (
        f'<office:document-content {prefixes}><office:automatic-styles><style:style style:name="h" '
        'style:family="table"><style:table-properties table:display="false"/></style:style>'
        "</office:automatic-styles><office:body><office:spreadsheet><table:calculation-settings>"
        '<table:null-date table:date-value="1904-01-01"/></table:calculation-settings>'
        '<table:table table:name="Orders"><table:table-column table:number-columns-repeated="2"/>'
        f"<table:table-column {hide}/>"
        + "".join(
            f"<table:table-row {hide * (number == 2)}>{row}</table:table-row>"
            for number, row in enumerate(rows)
        )
        + f'<table:table-row {hide} table:number-rows-repeated="1048000"><table:table-cell/>'
        '</table:table-row></table:table><table:table table:name="Old" table:style-name="h">'
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(path, {"mimetype": kind, "content.xml": content, "META-INF/manifest.xml": "<a/>"})


def write_xlsb(path):
    def records(*pairs):
        return b"".join(
            bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7])
            + bytes([len(data)])
            + data
            for kind, data in pairs
        )

    def text(words):
        return pack("<I", len(words)) + words.encode("utf-16-le")

    def row(number):
        return 0, pack("<I7xB5x", number, 0x10 * (number == 2))

    def sheet(*content, columns=(), merges=()):
        size = (148, pack("<4I", 0, 3, 0, 2))
        return records((129, b""), size, *columns, (145, b""), *content, (146, b""), *merges)

    def cell(kind, column, data, style=0):
        return kind, pack("<II", column, style) + data

    orders = sheet(
        *(row(0), *(cell(6, column, text(name)) for column, name in enumerate(ROWS[0]))),
        *(row(1), cell(2, 0, pack("<i", 7 << 2 | 2), 1), cell(5, 1, pack("<d", 1), 2)),
        cell(5, 2, pack("<d", 8)),
        *(row(2), cell(6, 0, text("B")), cell(2, 1, pack("<i", 125 << 2 | 3), 2)),
        *(row(3), cell(6, 0, text("C")), cell(5, 1, pack("<d", 2)), cell(3, 2, b"\x2a")),
        columns=[(60, pack("<4IH", 2, 2, 0, 0, 1))],
        merges=[(176, pack("<4I", 1, 2, 2, 2))],
    )
    titles = [
        (156, pack("<II", number, number + 1) + text(f"rId{number}") + text(title))
        for number, title in enumerate(["Orders", "Old"])
    ]
    links = "".join(f'<Relationship Id="rId{n}" Target="worksheets/s{n}.bin"/>' for n in (0, 1))
    formats = [(615, pack("<I", 1)), (44, pack("<H", 164) + text("000"))]
    styles = [(617, pack("<I", 3)), *((47, pack("<HH12x", 0, each)) for each in (0, 164, 20))]
    parts = {
        "xl/workbook.bin": records((153, pack("<I8x", 1)), *titles, (144, b""), (132, b"")),
        "xl/_rels/workbook.bin.rels": f"<Relationships>{links}</Relationships>",
        "xl/styles.bin": records(*formats, *styles),
        "xl/worksheets/s0.bin": orders,
        "xl/worksheets/s1.bin": sheet(),
    }
    return zipped(path, parts)


WRITERS = [write_xlsx, write_xls, write_xlsb, write_ods]


@pytest.mark.parametrize("write", WRITERS)
def test_each_format_shows_what_a_person_sees(write, tmp_path):
    orders, old = load_sheets(write(tmp_path / "book"), None)
    assert orders.rows == ROWS
    assert (orders.hidden_rows, orders.hidden_columns, orders.merged) == ({2}, {2}, {(2, 2)})
    assert (orders.hidden, old.hidden, orders.epoch) == (False, True, datetime(1904, 1, 1))


@pytest.mark.parametrize("write", WRITERS)
def test_damage_raises_only_input_errors(write, tmp_path):
    path, rng, refused = write(tmp_path / "book"), random.Random(1), 0
    parts = {"": path.read_bytes()} if write is write_xls else parts_of(path)
    for _ in range(60):
        name = rng.choice(sorted(parts))
        data = bytearray(parts[name])
        for _ in range(1 + len(data) // 1000):
            data[rng.randrange(len(data))] = rng.randrange(256)
        content = zipped(path, parts | {name: bytes(data)}).read_bytes() if name else bytes(data)
        try:
            load_sheets(File("book", content), None)
        except InputError:
            refused += 1
    assert refused


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: xml.replace("><", ">\n  <").replace('"', "'"),
        lambda xml: re.sub(r'<c (r="\w+") ([^>/]+)', r"<c \2 \1", xml),
        lambda xml: re.sub(r' r="\w+"', "", xml).replace('hidden="1"', 'hidden="true"'),
    ],
)
def test_any_spelling_of_the_xml(respell, tmp_path):
    parts, name = parts_of(write_xlsx(tmp_path / "book")), "xl/worksheets/sheet1.xml"
    path = zipped(tmp_path / "book", parts | {name: respell(parts[name].decode())})
    sheet = load_sheets(path, None)[0]
    assert (sheet.rows, sheet.hidden_rows) == (ROWS, {2})


def test_a_formula_saved_as_zero_is_believed_only_beside_calculated_ones(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["=1+1", "=2+2"])
        sheet.write_formula("B1", "=1-1", None, 0)
        sheet.write_formula("B2", "=2-1", None, 1)
    assert load_sheets(tmp_path / "book", None)[0].rows == [["=1+1", 0], ["=2+2", 1]]


def test_a_huge_number_in_a_time_cell_is_named(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book") as book:
        book.add_worksheet().write("B2", 4500012345, book.add_format({"num_format": "[h]:mm"}))
    with pytest.raises(InputError, match="row 2, column B: 4500012345 is too large"):
        read(tmp_path / "book")


def test_a_merged_title_stays_one_cell(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book") as book:
        sheet = book.add_worksheet()
        sheet.merge_range("A1:B2", "Orders")
        sheet.write_row("A3", ["job", "due"])
    assert load_sheets(tmp_path / "book", None)[0].rows[:2] == [["Orders", ""], ["", ""]]


def test_a_web_page_named_like_a_workbook(file):
    with pytest.raises(InputError, match="web page"):
        read(file("orders.xls", "<html><table><tr><td>job</td></tr></table></html>"))


def test_a_named_index_of_consecutive_numbers_is_kept():
    data = {"duration": [1, 1, 1], "due": [5, 5, 5], "after": [None, "1", None]}
    problem = read(pd.DataFrame(data, pd.RangeIndex(1, 4, name="job")))
    assert (problem.names, problem.after[1]) == (("1", "2", "3"), (0,))


@pytest.mark.parametrize("headings", [[10, 20], ["10", "20"], [("time", 10), ("time", 20)]])
def test_a_grid_indexed_by_numbers(headings):
    orders = pd.DataFrame({"family": [10, 20], "duration": [1, 1], "due": [5, 5]})
    grid = pd.DataFrame([[0, 1], [2, 0]], pd.RangeIndex(10, 30, 10), pd.Index(headings))
    assert read(orders, setups=grid).setup.tolist() == [[0, 1], [2, 0]]


def test_full_width_digits(file):
    problem = read(file("orders.csv", "job,duration,due\na,\uff11\uff0e\uff15,\uff11\uff12"))
    assert (problem.processing[0], problem.due[0]) == (1.5, 12)
