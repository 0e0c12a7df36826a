"""Kinds of export that once gave a wrong plan: each is read right, or the advice makes it so."""

import io
import zipfile

import openpyxl
import pytest

from duecourse import InputError, read
from tests.formats.books import START, book, obediently, said, times, workbook


def with_cells(heading, cells, dues="2027-01-08"):
    rows = (f"O{n},1,{dues},{cell}" for n, cell in enumerate(cells))
    return "\n".join([f"Order,Hours,Due,{heading}", *rows])


def test_a_few_labels_that_repeat_may_be_machines():
    text = with_cells("Gép", ["alfa", "béta", "alfa", "béta"])
    assert obediently(text, start=START).problem.machines == ("alfa", "béta")
    assert not book(text.replace("Gép", "Customer"), start=START).doubts


def test_labels_that_group_the_products_may_be_the_family():
    text = "Order,Item,Forma,Setup (h),Hours,Due,Machine\n" + "\n".join(
        f"O{n},P{n},{mould},1,1,9,M" for n, mould in enumerate(["k7", "k7", "k7", "k9"])
    )
    assert obediently(text).problem.family.tolist() == [0, 0, 0, 1]


def test_dates_before_the_due_dates_may_be_releases():
    text = with_cells("Beérkezés", ["2027-01-05", "2027-01-02"])
    assert obediently(text, start=START).problem.release[0] == 18
    assert not book(with_cells("Beérkezés", ["2026-12-05", "2027-01-02"]), start=START).doubts


def test_numbers_from_0_before_the_due_dates_may_be_releases():
    text = with_cells("Chegou", [0, 20, 9], dues=30)
    assert obediently(text).problem.release.tolist() == [0, 20, 9]
    assert book(text.replace("Chegou", "Arrival time")).problem.release.tolist() == [0, 20, 9]


def test_rows_that_repeat_may_be_one_order():
    text = "Lap,Hours,Due,Anyag\n71,5,9,glue\n71,5,9,foil\n72,2,9,glue"
    assert times(obediently(text)) == {"71": 5, "72": 2}


def test_orders_without_a_family_are_not_alike():
    text = "Order,Item,Family,Setup (h),Hours,Due\nA,x,,1,1,9\nB,y,,1,1,9\nC,x,,1,1,9\nD,z,T,1,1,9"
    assert book(text).problem.family.tolist() == [0, 1, 2, 3]


def test_an_order_may_need_no_changeover():
    text = "Order,Hours,Due,Family\nA,1,9,T1\nB,1,9,\nC,1,9,T2"
    setup = obediently(text, default_setup=2).problem.setup
    assert setup.tolist() == [[0, 0, 2], [2, 0, 2], [2, 0, 0]]


def test_a_rate_for_each_head_is_multiplied_by_the_crew():
    text = "Order,Qty,Due,Output per person,Persons\nA,600,9,50,6"
    found = obediently(text, columns={"rate": "Output per person"}, unit="h")
    assert times(found) == {"A": 2}


@pytest.mark.parametrize(
    ("products", "minutes"),
    [
        ("Item,min_lot_kg,fill_rate_kg_min\nOat,100,30", 10),
        ("Item,Run time (min),Cycle time (min)\nOat,45,0.5", 195),
    ],
)
def test_the_times_of_a_product(products, minutes):
    assert times(book("Order,Item,Qty (kg),Due\nA,Oat,300,9", products=products)) == {"A": minutes}


def test_a_second_rate_is_offered_as_the_rate():
    text = "Order,Qty,Machine speed (h),Pieces per hour,Due\nA,600,200,100,9"
    assert times(obediently(text)) == {"A": 3}


@pytest.mark.parametrize("heading", ["priority", "plant", "zzz", "Lead time (h)"])
def test_no_column_is_offered_as_the_time_without_evidence(heading):
    with pytest.raises(InputError, match="has quantities, but no column") as raised:
        book(f"order,quantity,{heading},due\nA,500,2,9\nB,800,1,9")
    assert f'="{heading}"' not in str(raised.value)


def test_tables_are_not_joined_on_numbers_that_match_by_chance():
    text = "Order,Item,Qty,Due,Dye\nA,Cap,6,9,2.5\nB,Tub,6,9,1.5"
    with pytest.raises(InputError, match="no order has any"):
        book(text, products="Code,Cycle time (s),Sprue\nT1,6,1.5\nT2,48,2.5")
    found = book("Order,Item,Qty,Due\nA,1,6,9", products="Row,Cycle time (s)\n1,6")
    assert said(found.doubts, "'Item' is joined to 'Row'")


@pytest.mark.parametrize(("cell", "doubts"), [("Not Scheduled", 0), ("not decided yet", 1)])
def test_a_negation_makes_no_machine(cell, doubts):
    found = book(with_cells("Line", ["East", "West", cell]), start=START)
    assert (times(found)["O2"], len(found.doubts)) == ([1, 1], doubts)


def test_a_machine_that_the_tables_call_differently():
    found = book(
        "Order,Item,Qty,Due\nA,Lid,4,9",
        products="Item,Press 1 (pcs/h),Press 2 (pcs/h)\nLid,1,1",
        machines="Machine\nFirst press\nPress 2",
    )
    assert [said([d], "names 'Press 1'", "'First press' gets no work") for d in found.doubts] == [1]


def test_a_work_centre_is_a_pool_of_machines():
    machines = "Work centre,Machine\nCUT,Saw A\nCUT,Saw B\nPACK,Packer"
    found = book(with_cells("Work centre", ["CUT", "PACK"], dues=9), machines=machines)
    assert times(found) == {"O0": [1, 1, None], "O1": [None, None, 1]}


def test_hours_and_efficiency_of_machines():
    machines = "Machine,Available from,Available to,Time efficiency\nM,07:00,15:00,50%"
    problem = book("Order,Hours,Due\nA,3,2027-01-05", machines=machines, start=START).problem
    assert (problem.calendar.shifts, problem.processing[0]) == (("07:00-15:00",), 6)


def test_work_without_a_unit_is_divided_by_any_speed():
    options = {"machines": "Machine,Speed\nP,30\nQ,15", "columns": {"processing": "Area"}}
    assert times(book("Order,Area,Due\nA,120,5", **options)) == {"A": [4, 8]}


def test_a_tool_on_several_machines_is_doubted():
    found = book(with_cells("Die", ["D1", "D1"], dues=9), machines=2)
    assert said(found.doubts, "'Die'", "two machines at once")


def test_work_that_ends_years_late_is_doubted():
    found = book("Order,Qty,Cycle time (h),Due\nA,900,30,2027-01-05", start=START)
    assert said(found.doubts, "cannot end before 2030", "'Cycle time (h)'")


FAMILIES = "Order,Hours,Due,Family\nA,1,9,paleblue\nB,1,9,darkblue\nC,1,9,red"


def test_patterns_in_the_manner_of_regular_expressions():
    setup = book(FAMILIES, setups="From,To,Time (h)\n.*blue,.*blue,1\n.*,.*,8").problem.setup
    assert setup.tolist() == [[0, 1, 8], [1, 0, 8], [8, 8, 0]]


def test_labels_that_hardly_meet_are_doubted():
    text = FAMILIES + "\nD,1,9,green"
    found = book(text, setups="From,To,Time (h)\nred,F7,1\nF8,F9,2\n*,*,8")
    assert said(found.doubts, "no order has its F7, F8, F9")


def test_a_grid_by_family_is_not_read_by_row_number():
    with pytest.raises(InputError, match="it has 0, and lacks 3"):
        book(
            "sort,Hours,Due\n3,4,4\n1,4,9\n2,4,14",
            setups="0,1,2\n0,1,9\n9,0,9\n1,9,0",
            columns={"family": "sort"},
        )


def test_labels_that_count_from_0_for_kinds_that_count_from_1():
    text = "sort,Hours,Due\n2,4,4\n1,4,9\n1,4,14"
    problem = obediently(text, setups="0,1,2\n0,1,9\n7,0,9\n9,9,0").problem
    assert (problem.family_names, problem.setup.tolist()) == (("1", "0"), [[0, 7], [1, 0]])


def test_numbered_columns_of_times_are_offered_as_machines():
    assert times(obediently("Job,time0,time1,Due\nA,3,4,9")) == {"A": [3, 4]}


def test_orders_whose_product_is_not_listed_can_be_left_out():
    text = "Order,Item,Qty,Due\nA,P,4,9\nB,Q,4,9\nC,R,4,9"
    assert times(obediently(text, products="Item,Pieces per hour\nP,2")) == {"A": 2}


def test_ticks_in_words():
    text = "Order,Hours,Due,c1,c2\nA,1,9,ERR too wide,OK fits\nB,1,9,,"
    columns = {"machine:Saw": "c1", "machine:Kiln": "c2"}
    assert times(book(text, columns=columns)) == {"A": [1, None], "B": [1, 1]}
    for cell, message in (("maybe", "neither yes nor no"), ("no", "no machine can run order A")):
        with pytest.raises(InputError, match=message):
            book(text.replace("OK fits", cell), columns=columns)


def test_the_table_of_machines_may_give_their_changeovers():
    machines = (
        "Machine,Changeover time (h),Available from,Available to\nP,1,06:00,22:00\nQ,2,00:00,23:59"
    )
    found = book(FAMILIES, machines=machines, setups=machines, start=START)
    assert found.problem.setup[:, 0, 1].tolist() == [1, 2]
    assert found.problem.machine_calendars[1].shifts == ("00:00-24:00",)


def test_columns_that_might_have_the_same_role_are_one_question():
    text = "Order,Hours,Due,Egy,Két\nA,1,2027-01-09,2027-01-05,2027-01-06"
    (doubt,) = book(text, start=START).doubts
    assert said([doubt], 'release="Egy"', 'release="Két"')


def test_a_dummy_order_only_gives_the_first_setups():
    setups = "from,to,time\n0,1,3\n0,2,4\n1,2,1\n2,1,1"
    problem = book("job,processing,due\n0,0,0\n1,5,8\n2,5,8", setups=setups).problem
    assert (problem.names, problem.initial_setup.tolist()) == (("1", "2"), [3, 4])


@pytest.mark.parametrize(("status", "after"), [("Cancelled", (0,)), ("Done", ())])
def test_a_cancelled_order_passes_on_what_it_waited_for(status, after):
    found = book(f"Order,Hours,Due,Status,After\nA,1,9,,\nB,1,9,{status},A\nC,1,9,,B")
    assert found.problem.after[1] == after
    assert found.progress.cancelled == (("B",) if after else ())


def test_curly_quotes_leave_a_western_code_page_western(file):
    text = "Ordem;Duração (h);Prazo\n\u201cÉ\u201d\u2026;1;2"
    assert read(file("orders.csv", text, "cp1252")).names == ("\u201cÉ\u201d\u2026",)


def test_a_percent_format_is_read(tmp_path):
    rows = [["Order", "Hours", "Due", "Remaining"], ["A", 10, 9, 0.4], ["B", 20, 9, 1]]
    saved = openpyxl.load_workbook(path := workbook(tmp_path / "a.xlsx", Orders=rows))
    for cell in saved.active["D"][1:]:
        cell.number_format = "0.0%"
    saved.save(path)
    assert read(path).processing.tolist() == [4, 20]


@pytest.mark.parametrize(
    ("cell", "cause"), [("=C2&1", "without a saved value"), ("#REF!", "error")]
)
def test_a_formula_or_an_error_is_no_name(tmp_path, cell, cause):
    path = workbook(tmp_path / "a.xlsx", Orders=[["Order", "Hours", "Due"], [cell, 1, 9]])
    with pytest.raises(InputError, match=f"row 2, column A .*{cause}"):
        read(path)


@pytest.mark.parametrize("far", ["AZ1048576", "C900000"])
def test_a_far_cell_on_an_unused_sheet_is_never_read(tmp_path, far):
    rows = [["Order", "Hours", "Due"], ["A", 1, 9]]
    saved = openpyxl.load_workbook(path := workbook(tmp_path / "a.xlsx", Notes=[[1]], Week=rows))
    saved["Notes"][far] = "x"
    saved.save(path)
    assert read(path).names == ("A",)


def test_a_far_cell_in_an_open_document(file):
    def row(*texts):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{''.join(map(cell.format, texts))}</table:table-row>"

    gap = row("").replace("row>", 'row table:number-rows-repeated="1000000">', 1)
    gap = gap.replace(' office:value-type="string"', "")
    sheets = {
        "Notes": row("x") + gap + row(*"x" * 50),
        "Orders": row("Order", "Hours", "Due") + row("A", 1, 9),
    }
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    tables = "".join(f'<table:table table:name="{k}">{v}</table:table>' for k, v in sheets.items())
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    assert read(file("a.ods", data.getvalue())).names == ("A",)


def test_a_time_that_includes_the_setup_is_known_by_its_cells():
    text = "Order,Time (min),Time (h),Setup (h),Due\nA,30,2,1,9\nB,45,2,0.5,9\nC,90,4,1,9"
    assert said(book(text, columns={"processing": "Time (h)"}).doubts, "includes it already")


@pytest.mark.parametrize("crew", ["Operators", "Effectif"])
def test_a_crew_beside_a_plain_rate_is_doubted(crew):
    text = f"Order,Qty,Pieces per hour,{crew},Due\nA,2400,100,6,2027-01-05\nB,800,100,4,2027-01-05"
    assert said(book(text, start=START).doubts, crew, "for one person")
    assert times(obediently(text, start=START)) == {"A": 4, "B": 2}


def test_a_staff_number_is_no_crew():
    assert not book("Order,Qty,Pieces per hour,Operator,Due\nA,200,100,4711,9").doubts


@pytest.mark.parametrize("columns", [{}, {"family": "Mould"}])
def test_a_mould_that_two_machines_may_need_is_doubted(columns):
    text = "Order,Mould,Hours,Machine,Due\nA,K2,5,X;Y,5\nB,K2,5,X,5\nC,K3,1,Y,9"
    assert said(book(text, columns=columns).doubts, "cannot be on two machines at once", "'K2'")
    assert not book(text.replace("X;Y", "X"), columns=columns).doubts


def test_numbered_labels_in_a_tiny_book_may_be_machines():
    text = with_cells("Gniazdo", ["G1", "G2"])
    assert obediently(text, start=START).problem.machines == ("G1", "G2")


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Actual_Start", ["2027-01-05", "2027-01-06"]),
        ("Covering demand until", ["2027-01-05", "2027-01-06"]),
        ("pkg_format", ["Jar", "Tin", "Jar", "Tin"]),
    ],
)
def test_a_heading_may_rule_out_what_the_cells_suggest(heading, cells):
    assert not book(with_cells(heading, cells), start=START).doubts


def test_a_time_that_includes_the_work_is_not_offered_as_a_setup():
    text = "Order,Hours,Due,Setup time (h),Setup and processing (h)\nA,2,9,1,3\nB,4,9,1,5"
    assert not said(book(text).doubts, "--column setup=")


def test_a_real_rate_beside_the_nominal_one_is_named():
    text = "Order,Qty,Cadence,Real Cadence,Due\nA,600,300,200,9"
    doubts = book(text, unit="h").doubts
    assert said(doubts, 'rate="Real Cadence"')
    assert not said(doubts, "price")


def test_the_advice_on_mixed_statuses_leaves_something_out():
    found = book(with_cells("Status", ["Open", "Failed", "Delayed"]), start=START)
    assert said(found.doubts, "Status!=Failed", "Status!=Delayed")


def test_a_missing_quantity_names_the_rate_and_offers_no_components():
    text = "Order,Pieces per hour,Due,Qty of component\nA,5,9,3"
    with pytest.raises(InputError, match="'Pieces per hour' is taken as a rate") as raised:
        book(text)
    assert 'quantity="Qty of component"' not in str(raised.value)


def test_a_price_is_not_offered_as_the_rate():
    with pytest.raises(InputError) as raised:
        book("Order,Qty,Rate,Due,Amount\nA,10,5,5,50\nB,20,4,6,80")
    assert "rate=" not in str(raised.value)


def test_the_advice_on_the_machines_columns_can_be_followed():
    machines = "Machine,Changeover (min),Power,shift_hours\nX,10,2.5,8\nY,20,3,16"
    doubts = book("Order,Hours,Due\nA,1,9", machines=machines).doubts
    assert said(doubts, "--setups machines.csv")
    assert said(doubts, "shift_hours", "--shifts")
    assert not said(doubts, "fits=")


def test_what_is_left_of_one_order_does_not_depend_on_another():
    machines = "Machine,Speed\nX,2\nY,1"
    for other in ("", "3"):
        text = f"Order,Hours,Remaining hours,Due\nA,4,4,9\nB,6,{other},9"
        assert times(book(text, machines=machines))["A"] == [2, 4]
