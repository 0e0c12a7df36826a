"""The board's parts, in a real browser."""

import json
import re
from pathlib import Path

import openpyxl
from playwright.sync_api import expect

from benchmarks.exports import SHIFTS, START, order_rows
from duecourse.web.boards import Boards

HERE = Path(__file__).parent
TWO_LINES = "job,processing,due,machine\na,4,4,A;B\nb,4,4,A;B\nc,4,8,A\nd,4,20,A;B\n"


def test_solve_stop_reload_and_take_away(board, open_tab):
    board.load("\n".join(order_rows(120, 1, 8)), start=START, shifts=SHIFTS, default_setup="30")
    unsolved = board.figure().inner_text()
    board.select_option("#time-limit", "300")
    board.press("Solve")
    expect(board.figure()).not_to_have_text(unsolved, timeout=180_000)
    board.reload()
    board.press("Stop")
    expect(board.locator("#change")).to_contain_text("Solved", timeout=180_000)
    cost, first = board.figure().inner_text(), board.sequence()[0]

    assert openpyxl.load_workbook(board.download("Workbook (XLSX)"))["Plan"]["A2"].value == first
    assert board.download("Table (CSV)").read_text().splitlines()[1].startswith(first)
    assert "Convergence" in board.download("Report (HTML)").read_text(encoding="utf-8")
    saved = board.download("Save work")
    assert json.loads(saved.read_text())["format"] == 1
    board.key("Control+z")
    expect(board.figure()).to_have_text(unsolved)
    board.give("work-file", saved)
    expect(board.figure()).to_have_text(cost)


def test_work_outlasts_its_tab_and_the_server(board, open_tab, app):
    board.load(TWO_LINES)
    board.select("d")
    board.press("Remove")
    plan = board.sequences()
    board.close()
    app.state.boards = Boards()
    again = open_tab()
    assert again.sequences() == plan
    again.press("Undo")
    expect(again.row("d")).to_be_visible()


def test_correct_the_reading_then_adjust_by_keyboard(board, file):
    name = "<img src=x onerror=alert(1)>"
    orders = (
        f"Order,Duration,Ship by,Plant\n{name},4,01/04/2027 10:00,N\nb,2,01/04/2027 08:00,N\n"
        "c,one,01/05/2027,N\nd,?,01/05/2027,N\ne,1,01/05/2027,S\n"
    )
    board.give("orders-file", file("orders.csv", orders))
    board.get_by_label("Due column").select_option("Ship by")
    board.settled().type_in(start=START, unit="h", date_order="mdy")
    board.select_option("#filter-heading", "Plant")
    board.get_by_label("Values, with commas").fill("N")
    board.press("Add filter")
    expect(board.locator("td.bad")).to_have_count(2)
    board.get_by_label("Row 4, Duration").fill("1")
    board.key("Enter")
    board.press("Skip row 5")
    assert 'where = ["Plant=N"]' in board.download("Save these settings").read_text()
    board.press("Open the board")
    assert board.sequence() == [name, "b", "c"]
    expect(board.figure()).to_have_text("4")

    board.focus("#list")
    board.key("ArrowDown", "Alt+ArrowDown")
    expect(board.locator("#change")).to_contain_text("Cost 4 → 2")
    expect(board.locator("#change")).to_contain_text(f"Now late: {name} · Recovered: b")
    board.pdf()
    assert name in board.text_content("#run-list")
    assert board.locator("img[src=x]").count() == 0
    board.key("Control+z")
    expect(board.figure()).to_have_text("4")
    board.key("Control+y")
    expect(board.figure()).to_have_text("2")

    # Tomorrow's export has the same bad cells, in other rows.
    board.give("update-file", file("next.csv", orders.replace("\nb,", "\nf,1,01/06/2027,N\nb,")))
    expect(board.locator("[data-found=new]")).to_have_text("1 newf")
    expect(board.locator("[data-found=finished]")).to_have_text("0 finished")


def test_drag_to_another_machine_with_its_cost_in_view(board):
    board.load(TWO_LINES)
    assert board.sequences() == {"A": ["a", "c"], "B": ["b", "d"]}
    board.drag(board.on_bar("d"), board.on_bar("a", 0.2), drop=False)
    expect(board.locator("#tip")).to_contain_text("Cost 0 → 8 (+8)")
    expect(board.locator("#tip")).to_contain_text("Now late: a, c")
    expect(board.figure()).to_have_text("0")
    board.drop()
    assert board.sequences() == {"A": ["d", "a", "c"], "B": ["b"]}

    board.drag(board.on_bar("c"), board.on_bar("b"), drop=False)
    expect(board.locator("#tip")).to_have_text("c cannot run on B.")
    board.key("Escape")
    board.drop()

    board.get_by_label("Lock to A").check()
    board.settled().select("a")
    board.get_by_label("Lock behind d").check()
    board.settled().solve()
    assert board.sequences() == {"A": ["d", "a", "c"], "B": ["b"]}
    expect(board.locator("[data-note=cost]")).to_have_text(re.compile("with your locks|not proven"))


def test_search_and_the_chart_and_list_follow_each_other(board):
    board.load("\n".join(order_rows(300, 1, 40)), start=START, shifts=SHIFTS)
    assert board.read("view.to - view.from") < 8 * 86_400
    board.fill("#search", "corvo p-1")
    expect(board.locator("#rows [data-column=customer]").first).to_have_text("Corvo Marine")
    expect(board.locator("#list-count")).to_have_text(re.compile(r"^\d\d? of 300"))
    board.select("MO-10250")
    assert board.read("view.from < order.start && order.start < view.to", "MO-10250")
    board.press("Week")
    expect(board.row("MO-10000")).to_be_in_viewport()
    board.locator("#list").evaluate("list => (list.scrollTop = list.scrollHeight)")
    expect(board.row("MO-10299")).to_be_in_viewport()
    assert board.read("view.from < order.start && order.start < view.to", "MO-10290")
    expect(board.figure()).to_be_in_viewport()


def test_the_template_can_be_planned_as_it_is(board):
    with board.expect_download() as download:
        board.click("#template")
    download.value.save_as(path := board.folder / "orders.xlsx")
    board.give("orders-file", path)
    board.press("Open the board")
    expect(board.locator("#plan-from")).to_have_text("Plan from Mon 4 Jan 06:00")


def test_work_of_format_1_still_opens(board):
    board.give("work-file", HERE / "work-1.json")
    expect(board.figure()).to_have_text("3")
    assert board.sequence() == ["b", "a"]


def test_saved_work_that_was_cut_off_is_called_damaged(board, file):
    board.give("work-file", file("cut.json", (HERE / "work-1.json").read_bytes()[:-20]))
    expect(board.locator("body")).to_contain_text("cut.json is damaged")


def test_a_plant_of_several_tables_promises_a_quantity(board):
    board.give("orders-file", *(HERE.parents[1] / "examples" / "three-lines").iterdir())
    board.type_in(start=START)
    board.press("Open the board")
    board.press("New order")
    board.type_in(job="rush", family="Still 1.5 l", quantity="8400", machine="Line 2")
    board.press("Find a date")
    board.click("#add-safe")
    expect(board.locator("#panel header")).to_have_text("rushWater")
    expect(board.locator("#panel")).to_contain_text("Duration2 h")


def test_a_new_order_takes_the_attributes_of_its_kind(board, file):
    orders = file("orders.csv", "job,colour,size,duration (min),due\na,Red,L,9,9\nb,Blue,S,9,99")
    rules = file("changeovers.csv", "attribute,from,to,time (min)\ncolour,*,*,30\nsize,*,*,45")
    board.give("orders-file", orders, rules)
    board.press("Open the board")
    board.press("New order")
    board.type_in(job="rush", family=board.cell("b", "family").inner_text(), processing="5")
    board.press("Find a date")
    board.click("#add-safe")
    expect(board.cell("rush", "end")).to_have_text("59")
    expect(board.figure("changeover")).to_have_text("45 min")


def test_work_of_format_2_still_opens(board):
    board.give("work-file", HERE / "work-2.json")
    assert board.sequences() == {"A": ["rush"], "B": ["b", "d", "e"]}
    expect(board.figure()).to_have_text("3.25")
    expect(board.cell("d", "end")).to_have_text("Tue 5 Jan 09:15")
    assert board.read("[order.running, order.processing]", "b") == [True, 6]
    panel = board.inner_text("#panel")
    for said in ("1 order frozen", "Breakdown on A", "d stays on B and behind b", "rush was added"):
        assert said in panel
    board.press("Compare")
    board.press("Go back to the kept plan")
    expect(board.cell("c", "end")).to_have_text("Mon 4 Jan 13:30")


def test_work_of_format_3_still_opens(board):
    board.give("work-file", HERE / "work-3.json")
    assert board.sequence() == ["b", "c", "d"]
    expect(board.locator("#panel")).to_contain_text("d is promised for Fri 8 Jan")


def test_only_this_week_can_be_printed(board):
    board.press("Try the example A paint plant with 60 orders in six colours.")
    board.evaluate("window.print = () => {}")
    board.press("Menu")
    board.press("Print this week\u2019s run list")
    printed = board.text_content("#run-list")
    assert "Friday 8 January" in printed and "Tuesday 12 January" not in printed


def test_an_answer_does_not_disturb_the_field_that_is_being_typed(board, file):
    board.give("orders-file", file("orders.csv", "job,duration (h),due\na,1,2027-01-04"))
    board.fill("[name=start]", START)
    board.fill("[name=shifts]", SHIFTS)
    board.key("Tab", *"2027-01")
    expect(board.locator("#findings")).to_contain_text(SHIFTS)
    board.keyboard.type("-06")
    board.press("Open the board")
    assert board.read("state.work.book.options.closed") == ["2027-01-06"]


def test_the_board_opens_on_today_and_moves_on_to_it(board):
    board.load("\n".join(order_rows(120, 1, 4)), start=START, shifts=SHIFTS)
    board.clock.set_system_time("2027-01-13T10:00")
    board.reload()
    expect(board.figure()).to_be_visible()
    assert board.read("new Date(view.time(200) * 1000).toISOString()")[:10] == "2027-01-13"
    board.click("#plan-from")
    expect(board.locator("[name=start]")).to_have_value(re.compile("2027-01-13T"))
    board.press("Move on")
    expect(board.locator("#plan-from")).to_contain_text("Wed 13 Jan")
    assert board.read("state.change.gone")[0] == "MO-10000"
