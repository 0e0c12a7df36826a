"""Roles that are computed from the columns of the order, its product and the machine."""

import pytest

from duecourse import InputError
from tests.formats.books import START, book, obediently, times

ORDERS = "Order,Item,Qty,Crew,Width,Resin,Due\nA,Lid,120,3,900,PET,9\nB,Cup,50,2,1400,PVC,9"
TABLES = {
    "products": "Item,Each,Fixed,Scrap\nLid,0.5,10,5%\nCup,2,20,10%",
    "machines": "Machine,Pace,Widest\nN,20,1000\nW,10,1600",
}


@pytest.mark.parametrize(
    ("formulas", "a", "b"),
    [
        ({"processing": "[Fixed] + [Qty] * [products.Each]"}, 70, 120),
        ({"rate": "[crew] * 5"}, 8, 5),
        ({"cycle": "[Each] / 2", "quantity": "[Qty] * (1 + [Scrap])"}, 31.5, 55),
        ({"processing": "[Qty] / [machines.Pace]"}, [6, 12], [2.5, 5]),
        ({"rate": "[Pace]", "fits": "[Width] <= [machines.Widest]"}, [6, 12], [None, 5]),
        ({"processing": "MAX(ceil([Qty] / 100), min([Crew], 1.5, 7))"}, 2, 1.5),
        ({"processing": "1 + 4 * ([Resin] = 'pvc') + (1 < [Crew] < 3)"}, 1, 6),
        ({"processing": "1", "fits": '[Resin] <> "PVC" or not [Pace] > 10'}, [1, 1], [None, 1]),
        ({"processing": "ceil(0.1 * 3 * 10) * 1e1"}, 30, 30),
    ],
)
def test_a_formula_gives_the_times(formulas, a, b):
    found = times(book(ORDERS, formulas=formulas, **TABLES))
    assert (found["A"], found["B"]) == (pytest.approx(a), pytest.approx(b))


def test_formulas_for_costs_dates_and_setups():
    formulas = {"weight": "[Crew] * 2", "late_fee": "[Qty]", "release": "[Due] - 4", "setup": "30"}
    problem = book(
        ORDERS, formulas=formulas | {"processing": "1"}, unit="h", setup_unit="min"
    ).problem
    assert (problem.weight.tolist(), problem.late_fee.tolist()) == ([6, 4], [120, 50])
    assert (problem.release.tolist(), problem.own_setup.tolist()) == ([5, 5], [0.5, 0.5])


def test_what_a_formula_of_the_time_uses_counts_once():
    found = book(
        "Order,Setup (h),Duration (h),Due\nA,1,1:30,9",
        machines="Machine,Speed\nM,50",
        formulas={"processing": "[Setup] + [Duration] * 100 / [Speed]"},
    )
    assert (times(found), found.problem.own_setup, found.doubts) == ({"A": 4}, None, ())


def test_a_product_with_a_row_for_each_machine():
    products = "Item,Machine,Shots\nLid,P,2\nLid,Q,4\nCup,Q,5"
    found = book(ORDERS, products=products, formulas={"processing": "[Qty] / [Shots]"})
    assert times(found) == {"A": [60, 30], "B": [None, 10]}


def test_a_computed_quantity_follows_what_is_left_and_what_is_typed():
    text = "Order,Qty,Open quantity,Rate (pcs/h),Due\nA,100,50,10,9\nB,100,100,10,9"
    options = {"formulas": {"quantity": "[Qty] * 2"}, "changed": {"B": {"quantity": "10"}}}
    assert times(book(text, **options)) == {"A": 10, "B": 2}
    left = {"processing": "[Open quantity] / [Rate]"}
    assert times(book(text, formulas=left)) == {"A": 5, "B": 10}


def test_a_typed_time_needs_no_operands():
    added = [{"job": "R", "processing": "2", "due": "1"}]
    assert times(book(ORDERS, formulas={"rate": "[Crew]"}, added=added))["R"] == 2


@pytest.mark.parametrize(
    ("cell", "formula", "message"),
    [
        ("", "[Qty] / [Crew]", r"row 3, column D \(Crew\): the cell is empty"),
        ("two", "[Qty] / [Crew]", "row 3, column D .*'two' is not a number"),
        ("0", "[Qty] / ([Crew] * 2)", "row 3, column D .*divides by zero"),
        ("1", "[Crew] - 2", "row 3, column D .*negative"),
        ("2", "[Qty] / ([Pace] - 10)", "machines.csv, row 3, column B .*divides by zero"),
        ("2", "[Qyt]", "no column 'Qyt' among 'Order'"),
        ("2", "Qty * 2", r"write a heading like \[Qty\]"),
        ("2", "[Qty] +", "cannot be read"),
        ("2", "[Qty] ** 2", "cannot be read"),
        ("2", "[Qty] # 2", "cannot be read"),
        ("2", "min([Qty])", "cannot be read"),
        ("2", "__import__('os')", "is not known"),
        ("2", "[Qty] + 'a'", "can only be compared"),
        ("2", "1 / 0", "divides by zero"),
        ("2", "1+" * 600 + "1", "too long"),
        ("2", "-" * 400 + "1", "too long"),
    ],
)
def test_a_fault_is_named(cell, formula, message):
    with pytest.raises(InputError, match=message):
        book(ORDERS.replace("50,2", f"50,{cell}"), formulas={"processing": formula}, **TABLES)


@pytest.mark.parametrize(
    ("formulas", "options", "message"),
    [
        ({"job": "1"}, {}, "the role must be one of"),
        ({"rate": "1", "cycle": "1"}, {}, "keep one"),
        ({"rate": "[machines.Pace]"}, {}, "needs a table of machines"),
        ({"rate": "1", "weight": "[Pace]"}, TABLES, "the same on every machine"),
        ({"rate": "1"}, {"start": START}, "--unit h"),
        ({"rate": "1", "fits": "[Width] < 1000"}, {}, "row 3.*no machine can run order B"),
    ],
)
def test_a_formula_that_does_not_fit(formulas, options, message):
    with pytest.raises(InputError, match=message):
        book(ORDERS, formulas=formulas, **options)


@pytest.mark.parametrize(
    ("columns", "hours"),
    [
        ("Qty (t),Rate (kg/h),Scrap\nA,9,2,500,10%", 4.4),
        ("Qty,Rate (pcs/h),OEE %\nA,9,100,50,80", 2.5),
        ("Duration (h),OEE\nA,9,2,0.8", 2.5),
    ],
)
def test_a_formula_that_is_advised_is_right(columns, hours):
    assert times(obediently(f"Order,Due,{columns}", unit="h"))["A"] == pytest.approx(hours)


@pytest.mark.parametrize(("formula", "doubts"), [("[Setup (min)]", 1), ("[Setup (min)] / 60", 0)])
def test_an_operand_in_another_unit_is_doubted(formula, doubts):
    found = book("Order,Hours,Setup (min),Due\nA,1,30,9", formulas={"setup": formula})
    assert len(found.doubts) == doubts


@pytest.mark.parametrize("text", ["[Qty]*1,05", "max(0,5,[Qty])"])
def test_a_decimal_comma_is_named(text):
    with pytest.raises(InputError, match="decimals with a point"):
        book(ORDERS, formulas={"processing": text})


def test_a_word_may_follow_a_number_at_once():
    assert times(book(ORDERS, formulas={"processing": "1and 2"})) == {"A": 1, "B": 1}


def test_changeovers_are_no_operands():
    with pytest.raises(InputError, match="only the columns of the orders"):
        book(ORDERS, formulas={"processing": "[setups.Time]"})


def test_a_formula_has_the_unit_of_its_headings_unless_it_may_convert_it():
    text = "Order,Qty,Cycle (s),Due\nA,10,6,2027-01-05"
    assert book(text, formulas={"processing": "[Qty] * [Cycle (s)]"}, start=START).unit == "s"
    with pytest.raises(InputError, match="which unit"):
        book(text, formulas={"processing": "[Qty] * [Cycle (s)] / 60"}, start=START)
