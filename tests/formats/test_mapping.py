"""Options reach every table, and a saved mapping is followed."""

import tomllib
import warnings
from pathlib import Path

import pytest

from duecourse import InputError, InputWarning, read
from tests.formats.books import START, book, obediently, said, times, workbook

BARE = "Order,Item,Qty,Due\nA,Lid,600,9\nB,Cup,300,9"
PLAIN = "Order,Hours,Due,Family\nA,1,9,Oak\nB,1,9,Ash"


def test_the_columns_and_rows_of_the_machines():
    found = book(
        BARE,
        machines="tag,flow,makes,hall,downtime_min\nF1,300,Lid|Cup,1,30\nF2,100,Cup,1,5\nF3,9,,2,0",
        columns={
            "machines.machine": "tag",
            "machines.rate": "flow",
            "machines.families": "makes",
            "machines.carried": "downtime_min",
        },
        where="machines.hall=1",
        unit="h",
    )
    assert (times(found), found.doubts) == ({"A": [2, None], "B": [1, 3]}, ())


def test_the_columns_and_rows_of_the_products():
    found = book(
        BARE,
        products="Ref,Year,Left,Right\nLid,old,1,1\nLid,new,300,600\nCup,new,100,",
        columns={"products.rate:L": "Left", "products.rate:R": "Right"},
        where="products.Year=new",
        unit="h",
    )
    assert times(found) == {"A": [2, 1], "B": [3, None]}


def test_the_columns_and_rows_of_a_list_of_changeovers():
    found = book(
        PLAIN,
        setups="y,x,long,short,hall\nAsh,Oak,9,2,1\nOak,Ash,9,3,1\nOak,Ash,9,7,2",
        columns={"setups.from": "x", "setups.to": "y", "setups.time": "short"},
        where="setups.hall=1",
    )
    assert (found.problem.setup.tolist(), found.doubts) == ([[0, 2], [3, 0]], ())


def test_a_column_that_is_set_aside_gets_no_role_and_raises_no_doubt():
    text = "Order,Hours,Due,Machine,Priority\nA,1,9,X,1\nB,1,9,Y,2"
    found = book(text, columns={"carried": ["Machine", "Priority"]})
    assert (times(found), found.doubts) == ({"A": 1, "B": 1}, ())
    assert list(dict(found.problem.extra)) == ["Machine", "Priority"]


def test_twin_headings_are_told_by_their_letters():
    text = "Order,Hours,Due,Due\nA,1,5,7"
    assert obediently(text).problem.due.tolist() == [5]
    assert book(text, columns={"due": "Due #D"}).problem.due.tolist() == [7]


def test_a_table_on_any_sheet(tmp_path):
    path = workbook(
        tmp_path / "a#1.xlsx",
        demand=[["Order", "Item", "Qty", "Due"], ["A", "Lid", 10, 9]],
        fast=[["Item", "Pieces per hour"], ["Lid", 5]],
        slow=[["Item", "Pieces per hour"], ["Lid", 2]],
    )
    with pytest.raises(InputError, match=r'--products ".*#fast"'):
        read(path)
    for products, hours in ((f"{path}#slow", 5), ("#FAST", 2)):
        assert read(path, products=products, accepted="unused-sheets").processing[0] == hours
    saved = tmp_path / "plant.toml"
    read(path, products=f"{path}#slow", accepted="unused-sheets", save_settings=saved)
    path = path.rename(tmp_path / "b.xlsx")
    assert read(path, settings=saved).processing[0] == 5
    with pytest.raises(InputError, match="no sheet 'rates' among 'demand', 'fast'"):
        read(path, products="#rates")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"speed": "Hours"}}, "like machines.speed"),
        ({"columns": {"machines.speed": "Pace"}}, "there is no such table"),
        ({"where": "products.Year=1"}, "there is no such table"),
        ({"columns": {"due:L1": "Due"}}, "cannot differ by machine"),
        ({"columns": {"processing": "Hours+Due"}}, "give a formula"),
    ],
)
def test_what_cannot_be_followed_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        book(PLAIN, **options)


@pytest.fixture
def next_week(file, tmp_path):
    """Saves the settings of one export, and reads another with them."""

    def run(first, second, **options):
        settings = tmp_path / "plant.toml"
        with warnings.catch_warnings(action="ignore"):
            read(file("first.csv", first), save_settings=settings, **options)
        return book(second, settings=settings)

    return run


def test_a_saved_mapping_is_not_guessed_again(next_week):
    first = "Order,Time,Due,Zone\nA,1,9,x\nB,2,9,y"
    second = "Report\nZone,Due,Duration,Time,Order\n" + "\n".join(
        f"{zone},9,7,1,{name}" for zone, name in zip("wxyz", "ABCD", strict=True)
    )
    found = next_week(first, second)
    assert set(times(found).values()) == {1}
    assert [("new column, 'Duration'" in doubt) for doubt in found.doubts] == [True]


@pytest.mark.parametrize("heading", ["Run hours", "Duration (min)"])
def test_a_renamed_column_is_reported_with_its_fix(next_week, heading):
    with pytest.raises(InputError, match="no column 'Duration \\(h\\)'") as raised:
        next_week("Order,Duration (h),Due\nA,1,9", f"Order,{heading},Due\nA,1,9")
    assert raised.value.findings[0].fixes[0].value == ("processing", heading)


def test_a_column_that_is_gone_is_reported(next_week):
    found = next_week("Order,Hours,Due,Note\nA,1,9,x", "ORDER,hours,Due\nA,1,9")
    assert (said(found.notices, "no longer has 'Note'"), found.doubts) == (True, ())


def test_saving_closes_no_open_doubt_but_keeps_every_answer(next_week):
    text = "Order,Hours,Due,Priority\nA,1,9,1\nB,1,9,2"
    assert said(next_week(text, text).doubts, "'Priority' is not used")
    assert not next_week(text, text, accepted="priority:Priority").doubts
    assert next_week(text, text, columns={"weight": "Priority"}).problem.weight.tolist() == [1, 2]


def test_a_role_that_another_column_may_have_stays_open(next_week):
    text = "Order,Item,Mould,Setup (h),Hours,Due\nA,P,m1,1,1,9\nB,Q,m2,1,1,9"
    assert said(next_week(text, text).doubts, 'family="Mould"')


def test_an_option_wins_over_the_saved_mapping(next_week, tmp_path):
    text = "Order,Hours,Due,Later\nA,1,9,12"
    next_week(text, text, formulas={"weight": "[Later]"})
    found = book(text, settings=tmp_path / "plant.toml", columns={"due": "Later", "weight": ""})
    assert (found.problem.due.tolist(), found.problem.weight.tolist()) == ([12], [1])


def test_settings_of_format_3_open_whole():
    folder = Path(__file__).parent / "saved"
    assert tomllib.loads((folder / "settings-3.toml").read_text())["format"] == 3
    found = book(
        "Ticket,Item,Metres,Wanted,Zone\nA,Film,600,2027-01-04,x\nB,Foil,300,2027-01-05,y",
        settings=folder / "settings-3.toml",
        machines="Line,Pace\nN,300\nW,100",
        start=START,
    )
    assert (times(found), found.doubts) == ({"A": [2, 6], "B": [1, 3]}, ())
    problem = found.problem
    assert (problem.late_fee.tolist(), problem.lateness) == ([50, 50], "calendar")
    assert (problem.setup_price, problem.makespan_price, problem.setup[0, 1]) == (80, 2, 1)


def test_strict_reading_refuses_an_open_doubt(file):
    path = file("orders.csv", "Order,Hours,Due,Priority\nA,1,9,1")
    with pytest.warns(InputWarning):
        read(path)
    with pytest.raises(InputError, match="--accept priority:Priority"):
        read(path, strict=True)
    assert len(read(path, strict=True, accepted="priority:Priority")) == 1


def test_a_column_that_was_empty_when_saved_is_still_doubted(next_week):
    found = next_week("Order,Hours,Due,Machine\nA,1,9,", "Order,Hours,Due,Machine\nA,1,9,X")
    assert said(found.doubts, 'machine="Machine"')


def test_a_stated_time_wins_over_a_guessed_one():
    text = "Order,Duration,Qty,Each,Due\nA,2,10,0.5,5"
    assert times(book(text, columns={"cycle": "Each"})) == {"A": 5}


def test_a_file_without_a_header_keeps_its_first_order():
    found = book("A,2,5\nB,3,6", columns={"job": "#A", "processing": "#B", "due": "#C"})
    assert times(found) == {"A": 2, "B": 3}


def test_filters_that_leave_rows_out_add_up(file):
    text = "Order,Hours,Due,Hall\nA,1,9,x\nB,1,9,y\nC,1,9,z"
    settings = file("plant.toml", 'where = ["Hall!=x"]')
    assert times(book(text, settings=settings, where="Hall!=y")) == {"C": 1}


COLOURED = "Order,Hours,Due,Product,Colour\nA,1,9,P,Red\nB,1,9,Q,Blue"
BY_COLOUR = "From,To,Time (h)\nRed,Blue,2\nBlue,Red,3"


def test_the_settings_keep_the_column_that_decides_the_changeovers(next_week, file, tmp_path):
    setups = file("setups.csv", BY_COLOUR)
    found = next_week(COLOURED, COLOURED, setups=setups)
    assert 'Colour = "changeovers"' in (tmp_path / "plant.toml").read_text()
    assert (found.problem.setup.tolist(), found.doubts) == ([[0, 2], [3, 0]], ())
    with pytest.raises(InputError, match='changeovers="Farbe"'):
        next_week(COLOURED, COLOURED.replace("Colour", "Farbe"), setups=setups)


def test_a_carried_column_never_decides_the_changeovers(next_week, tmp_path):
    next_week(COLOURED, COLOURED)
    options = {"settings": tmp_path / "plant.toml", "setups": BY_COLOUR}
    with pytest.raises(InputError, match="'Colour', which is only carried"):
        book(COLOURED, **options)
    assert obediently(COLOURED, **options).problem.setup.tolist() == [[0, 2], [3, 0]]
    rules = "Attribute,From,To,Time (h)\nColour,*,*,2"
    with pytest.raises(InputError, match="'Colour', which is only carried"):
        book(COLOURED, setups=rules, columns={"carried": "Colour"})


def test_a_column_of_the_products_that_decides_is_kept_and_carried(next_week, file, tmp_path):
    text, products = "Order,Hours,Due,Product\nA,1,9,P\nB,1,9,Q", "Product,Colour\nP,Red\nQ,Blue"
    tables = {"setups": file("setups.csv", BY_COLOUR), "products": file("items.csv", products)}
    problem = next_week(text, text, **tables).problem
    assert 'Colour = "changeovers"' in (tmp_path / "plant.toml").read_text()
    assert (problem.setup[0, 1], list(dict(problem.extra)["Colour"])) == (2, ["Red", "Blue"])


def test_the_user_says_which_of_two_columns_decides():
    text = "Order,Hours,Due,Lid,Body\nA,1,9,Red,Blue\nB,1,9,Blue,Red"
    problem = book(text, setups=BY_COLOUR, columns={"changeovers": "Body"}).problem
    assert problem.setup[problem.family[0], problem.family[1]] == 3
    assert said(book(text, columns={"changeovers": "Body"}).doubts, "no table goes by it")


def test_an_operand_may_decide_the_changeovers():
    found = book(COLOURED, setups=BY_COLOUR, formulas={"weight": "1 + ([Colour] = 'Red')"})
    assert found.problem.setup.tolist() == [[0, 2], [3, 0]]


def test_an_accepted_key_that_fits_no_doubt_is_named():
    text = "Order,Hours,Due,Priority\nA,1,9,1"
    notices = book(text, accepted=["nonsense", "priority:Priority"]).notices
    assert said(notices, "no such doubt: 'nonsense'")
    assert not said(notices, "priority:Priority")


def test_one_answer_holds_for_every_machines_column():
    products = "Item,Line 1,Line 2\nLid,300,600\nCup,100,50"
    found = book(BARE, products=products, columns={"products.rate:Line 1": "Line 1"}, unit="h")
    assert times(found) == {"A": [2, 1], "B": [3, 6]}


def test_products_under_a_heading_for_machines_are_offered():
    products = "Line,Pieces per hour\nLid,300\nCup,100"
    assert times(obediently(BARE, products=products)) == {"A": 2, "B": 3}
