from datetime import date, datetime, time, timedelta

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from duecourse import InputError, InputWarning, read, solve
from tests.formats.books import workbook

START = {"start": "2027-01-04 06:00"}
CLEAN = "job,processing (h),due,weight\n007,1.5,2027-01-05,950\nMüller,26,2027-01-13 14:30,1200\n"
ROWS = [
    ["Job", "Processing (h)", "Due", "Weight"],
    ["007", time(1, 30), date(2027, 1, 5), 950],
    ["Müller", timedelta(hours=26), datetime(2027, 1, 13, 14, 30), 1200],
]


def assert_clean(problem):
    assert problem.names == ("007", "Müller")
    assert (problem.processing.tolist(), problem.weight.tolist()) == ([1.5, 26], [950, 1200])
    assert problem.due.tolist() == [42, 9 * 24 + 8.5]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(encoding, file):
    assert_clean(read(file("orders.csv", CLEAN, encoding), **START))


def test_a_cyrillic_code_page(file):
    text = "job,processing,due\nЗаказ первый,1,2\nКраска белая,1,2\n"  # noqa: RUF001
    assert read(file("orders.csv", text, "cp1251")).names[1] == "Краска белая"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        "sep=;\n" + CLEAN.replace(",", ";").replace("1.5", "1,5").replace("1200", "1.200"),
        "Open orders, line 3\nPrinted today\n\n"
        + CLEAN.replace("\n", "\n,,,\n\n")
        + "Total,27.5,,\n",
        CLEAN.replace(",", " , ").replace("1200", '"1,200" '),
        CLEAN.replace("007", '="007"').replace("1200", "1\u00a0200"),
        CLEAN.replace("2027-01-05", "05.01.2027").replace("2027-01-13 14:30", "13.1.27 14:30:00"),
        CLEAN.replace("2027-01-05", "05/01/2027").replace("2027-01-13", "13/01/2027"),
        CLEAN.replace("2027-01-05", "1/5/2027").replace("2027-01-13 14:30", "1/13/2027 2:30 PM"),
        CLEAN.replace("2027-01-05", '"Jan 5, 2027"').replace("2027-01-13", "Wed 13-Jan-27"),
        CLEAN.replace("2027-01-05", "20270105").replace("2027-01-13 ", "2027-01-13T"),
        CLEAN.replace("2027-01-05", "46392").replace("2027-01-13 14:30", "46400.6041666667"),
        CLEAN.replace("1.5", "90 min").replace(",26,", ",26:00,"),
        CLEAN.replace(" (h)", "").replace("1.5", "1h30").replace(",26,", ",1d 2h,"),
        CLEAN.replace(
            "job,processing (h),due", "REFERENCE,Processing_Time [hrs],Basic finish date"
        ),
    ],
)
def test_files_as_people_save_them(text, file):
    assert_clean(read(file("orders.csv", text), **START))


def test_excel_dates_and_durations(tmp_path):
    assert_clean(read(workbook(tmp_path / "a.xlsx", Export=[["Week 1"], [], *ROWS]), **START))


def test_frames_in_and_out():
    frame = pd.DataFrame(ROWS[1:], columns=ROWS[0]).set_index("Job")
    frame["Due"] = pd.to_datetime(frame["Due"])
    frame["Processing (h)"] = pd.to_timedelta([1.5, 26], unit="h")
    frame["Deadline"], frame["Family"] = [pd.NaT, pd.Timestamp("2027-02-01")], ["A", "B"]
    problem = read(frame, setups=pd.DataFrame([[0, 1], [5, 0]], ["A", "B"], ["A", "B"]), **START)
    assert_clean(problem)
    assert solve(problem).to_frame()["end"].tolist() == [
        datetime(2027, 1, 4, 7, 30),
        datetime(2027, 1, 5, 10, 30),
    ]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("job,duration (h),due\na,1,03/04/2027", START, "--date-order"),
        ("job,duration,due\na,1,2027-01-05", START, "--unit"),
        ("job,duration (h),due\na,1,2027-01-05", {}, "--start"),
        ("job,duration (h),due\na,1,2027-01-05", START | {"unit": "min"}, "said to be min"),
        ("job,duration,due\na,1,5\nb,90 min,5", {}, "some have none"),
        ("job,duration (h),due\na,1,14:30", START, "time without a date"),
        ("job,duration (h),due\na,1,2027-01-05 10:00Z", START, "time zone"),
        ("job,duration (d),due\na,1,2027-01-05", START | {"shifts": "6-14"}, "working day"),
        ("job;duration;due\na;1.234;5", {}, "--decimal"),
        ("job,duration,due\na,1,5,5", {}, "more cells than the header"),
        ('job,duration,due\n"a,1,5\nb,1,5', {}, "row 2: a quotation mark"),
        ("job,duration,ship by\na,1,5", {}, '--column due="ship by"'),
        ("job,duration,due date,delivery date\na,1,5,6", {}, "could each be due"),
        ("job,duration,due\n", {}, "no orders"),
        ("job,duration,due,after\na,1,5,b\nb,1,5,a", {}, "cycle"),
    ],
)
def test_what_is_ambiguous_is_refused(text, options, message, file):
    with pytest.raises(InputError, match=message):
        read(file("orders.csv", text), **options)


def test_options_settle_it(file):
    path = file("orders.csv", "job;duration;Ship by\na;1.234;03/04/2027")
    problem = read(
        path, unit="min", decimal=",", date_order="mdy", columns={"due": "ship by"}, **START
    )
    assert (problem.processing[0], problem.due_dates[0]) == (1234, datetime(2027, 3, 5))


def test_time_zones_are_turned_into_that_of_the_start(file):
    path = file("orders.csv", "job,duration (h),due\na,1,2027-01-04T10:00Z")
    with pytest.warns(InputWarning, match="--timezone"):
        assert read(path, start="2027-01-04 06:00+01:00").due[0] == 5


@pytest.mark.parametrize("heading", ["Priority", "Weight (kg)"])
def test_no_weight_is_taken_unasked(heading, file):
    path = file("orders.csv", f"job,duration,due,{heading}\na,1,5,3")
    with pytest.warns(InputWarning, match="not"):
        problem = read(path)
    assert (problem.weight[0], problem.extra) == (1, ((heading, ("3",)),))
    assert read(path, columns={"weight": heading}).weight[0] == 3


def test_all_bad_cells_are_listed_at_once(tmp_path):
    orders = [
        ["job", "duration", "due", "weight", "family"],
        ["a", "x", 1, "#N/A", "A"],
        ["b", -1, "soon", "=1+1", "B"],
    ]
    path = workbook(
        tmp_path / "book.xlsx",
        Orders=orders,
        Changeovers=[["", "A", "B"], ["A", 0, "?"], ["B", 1, 0]],
    )
    with pytest.raises(InputError) as raised:
        read(path)
    places = [
        line.split(" (")[0].split(":")[0].split("sheet ")[1]
        for line in str(raised.value).splitlines()[1:]
    ]
    cells = [(2, "B"), (2, "D"), (3, "B"), (3, "C"), (3, "D")]
    assert places == [
        "Changeovers, row 2, column C",
        *(f"Orders, row {r}, column {c}" for r, c in cells),
    ]


def test_a_stray_cell_far_away_is_refused_before_it_is_loaded(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "job")
        sheet.write("XFD1048576", 1)
    with pytest.raises(InputError, match="too large"):
        read(tmp_path / "far.xlsx")


FAMILIES = "job,duration (h),due,family\na,1,9,A\nb,1,9,B\n"


@pytest.mark.parametrize(
    "table",
    [
        "from,to,time\nA,B,10\nB,A,50",
        "Changeovers\n\nTo family;From family;Setup time (min)\nB;A;600\nA;B;3000",
        ",A,B\nA,0,10\nB,50,0",
        "Line 3,,,\n,,,\nfrom/to,B,A,C\nA,10:00,-,1\nB,x,50 h,1\nC,1,1,",
        "A,B\nA,0,10\nB,50,0".replace("A,B\n", "from (h),A,B\n", 1),
    ],
)
@pytest.mark.filterwarnings("ignore:.* names no unit")
def test_grid_and_list_agree_and_rows_are_from(table, file):
    problem = read(file("orders.csv", FAMILIES), setups=file("setups.csv", table))
    assert problem.setup.tolist() == [[0, 10], [50, 0]]


def test_changeovers_by_job(file):
    problem = read(
        file("orders.csv", FAMILIES), setups=file("setups.csv", "from,to,time\na,b,1\nb,a,2")
    )
    assert (problem.family, problem.setup.tolist()) == (None, [[0, 1], [2, 0]])


def test_a_missing_pair_is_named_or_defaulted(file):
    orders, setups = file("orders.csv", FAMILIES), file("setups.csv", "from,to,time\nA,B,10\nB,B,1")
    with pytest.raises(InputError, match="no changeover from B to A"):
        read(orders, setups=setups)
    problem = read(orders, setups=setups, default_setup="30 min", initial_family="B")
    assert np.vstack([problem.setup, problem.initial_setup]).tolist() == [
        [0, 10],
        [0.5, 1],
        [0.5, 1],
    ]


@pytest.mark.filterwarnings("ignore:.* names no unit")
def test_families_match_in_any_case_and_remarks_are_passed_over(file):
    orders = file("orders.csv", FAMILIES + "c,1,9,a\nTotal,3,27,")
    problem = read(orders, setups=file("setups.csv", ",a,b,Notes\nA,0,10,checked\nB,50,0,"))
    assert (problem.family.tolist(), problem.setup.tolist()) == ([0, 1, 0], [[0, 10], [50, 0]])
