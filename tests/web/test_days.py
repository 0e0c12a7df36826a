"""From one day to the next nothing is lost. Each fault is replayed in a browser."""

import csv
from pathlib import Path

import openpyxl
from playwright.sync_api import expect

from benchmarks.exports import SHIFTS, START

EXAMPLES = Path(__file__).parents[2] / "examples"
THREE_DAYS = """Order,Item,Quantity,Open quantity,Rate (pcs/h),Due,Weight
A,Cap,1600,1600,100,2027-01-04,5
B,Lid,1600,1600,100,2027-01-05,3
C,Lid,2000,1600,100,2027-01-06,4
"""


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for row in csv.reader(text.splitlines()):
            sheet.append(row)
    book.save(path)
    return path


def update(board, path, start):
    board.give("update-file", path)
    board.type_in(start=start)


def options(board):
    rows = board.locator("#replan-dialog tbody tr")
    rows.first.wait_for(timeout=180_000)
    return rows


def leave(board):
    board.press("Update and replan")
    board.press("Leave the plan as it is")


def test_an_update_replaces_only_the_tables_that_it_brings(board, file, tmp_path):
    orders = "Order,Product,Quantity,Due\nA,Cap,800,2027-01-04\nB,Lid,800,2027-01-04"
    tables = {
        "Changeovers": "min,Cap,Lid\nCap,0,30\nLid,30,0",
        "Products": "Product,Rate (pcs/h)\nCap,100\nLid,80",
        "Calendar": f"Shifts,{SHIFTS}",
    }
    board.give("orders-file", workbook(tmp_path / "plant.xlsx", Orders=orders, **tables))
    board.type_in(start=START)
    board.press("Open the board")
    expect(board.cell("B", "end")).to_have_text("Tue 5 Jan 08:30")
    update(board, file("next.csv", orders), START)
    expect(board.locator("dialog")).to_contain_text("The changeovers of plant.xlsx are kept.")
    leave(board)
    expect(board.cell("B", "end")).to_have_text("Tue 5 Jan 08:30")
    longer = tables["Changeovers"].replace("30", "60")
    update(board, workbook(tmp_path / "third.xlsx", Orders=orders, Changeovers=longer), START)
    leave(board)
    expect(board.cell("B", "end")).to_have_text("Tue 5 Jan 09:00")


def test_a_promised_date_is_kept_until_it_is_taken_back_or_named_if_it_cannot_be(board):
    board.load(THREE_DAYS, start=START, shifts=SHIFTS)
    board.press("New order")
    board.type_in(job="N", family="Cap", quantity="400", due="2027-01-06", due_time="12:00")
    board.press("Find a date")
    expect(board.locator(".card", has=board.locator("#add-requested"))).to_contain_text(
        "Wed 6 Jan 10:00Cost 0 → 16"
    )
    board.click("#add-requested")
    board.settled().press("Replan")
    board.get_by_label("Keep promises").check()
    expect(options(board)).to_have_count(1)
    board.press("Use this plan")
    board.solve()
    assert board.sequence() == list("ABNC")
    board.drag(board.on_row("N"), board.on_row("C", 0.9), drop=False)
    expect(board.locator("#tip")).to_contain_text("Breaks the promise for: N")
    board.drop()
    board.press("Replan")
    expect(options(board).first).to_contain_text("No movesbreaks 1 promise")
    board.press("Use this plan")
    assert board.sequence() == list("ABNC")

    board.focus("[data-marks=breakdowns]")
    board.key("Enter")
    board.type_in(start=START, end="2027-01-06T10:00")
    board.press("Add")
    board.solve()
    board.key("Escape")
    expect(board.locator("#panel")).to_contain_text(
        "N is promised for Wed 6 Jan 12:00, but ends 2 h"
    )
    board.press("Take back: N is promised for Wed 6 Jan 12:00")
    board.solve()
    assert board.sequence()[0] == "A"


def test_a_rescue_outlasts_solve_and_the_next_export(board, file):
    orders = "job,duration (h),due,weight\na,16,2027-01-05,9\nb,16,2027-01-05,9\nc,4,2027-01-05,1\n"
    board.load(orders, start=START, shifts=SHIFTS)
    board.select("c")
    board.press("Make it on time")
    board.solve()
    update(board, file("next.csv", orders), "2027-01-04T07:00")
    board.press("Update and replan")
    options(board).last.click()
    board.press("Use this plan")
    assert board.read("[order.isPromised, order.is_late]", "c") == [True, False]


def test_an_order_that_was_taken_for_done_is_asked_about(board, file):
    board.load(THREE_DAYS, start=START, shifts=SHIFTS)
    board.click("#plan-from")
    board.type_in(start="2027-01-06T06:00")
    board.press("Move on")
    assert board.sequence() == ["C"]
    update(board, file("next.csv", THREE_DAYS), "2027-01-06T06:00")
    expect(board.locator("#still-open tbody tr")).to_have_count(2)
    board.get_by_label("A is done", exact=True).check()
    leave(board)
    assert sorted(board.sequence()) == ["B", "C"]


def test_the_run_list_and_an_edit_go_by_what_is_left(board):
    board.load(THREE_DAYS, start=START, shifts=SHIFTS)
    board.click("#plan-from")
    board.type_in(start="2027-01-04T18:00")
    board.press("Move on")
    board.select("C")
    board.press("Edit")
    board.type_in(quantity="300")
    board.press("Save")
    expect(board.locator("#panel")).to_contain_text("Duration3 h")
    expect(board.cell("C", "quantity")).to_have_text("300")
    board.pdf()
    rows = board.locator("#run-list tr.is-on-time").all_text_contents()
    assert "400" in rows[0] and "running, rest of 1,600" in rows[0] and "rest of 2,000" in rows[-1]
    assert board.download("Table (CSV)").name == "plan-2027-01-04.csv"


def test_leaving_the_plan_after_an_update_is_the_row_without_moves(board, file):
    orders = "job,family,duration (h),due\na,Red,4,2027-01-04 10:00\nb,Blue,4,2027-01-04 17:00\n"
    board.load(orders, start=START, default_setup="180")
    update(
        board,
        file("next.csv", f"{orders}n,Red,1,2027-01-04 16:00\no,Red,1,2027-01-04 16:30"),
        START,
    )
    board.press("Update and replan")
    before = board.figure().inner_text()
    cost = options(board).first.locator("td").nth(4).inner_text()
    board.press("Leave the plan as it is")
    expect(board.figure()).to_have_text(cost)
    assert float(cost) <= float(before)


def test_an_update_tells_finished_from_cancelled_and_times_on_the_own_machine(board, file):
    top = "Order,Duration (h),Due,Status\n"
    lines = file("machines.csv", "Machine,Speed\nFast,1\nSlow,50%")
    rows = [f"{name},4,2027-01-08,open\n" for name in "abcd"]
    board.give("orders-file", file("orders.csv", top + "".join(rows)), lines)
    board.type_in(start=START)
    board.press("Open the board")
    (slow,) = board.sequences()["Slow"]
    first, second, _ = board.sequences()["Fast"]
    today = (
        f"{slow},5,2027-01-08,open\n{first},4,2027-01-08,finished\n{second},4,2027-01-08,cancelled"
    )
    update(board, file("next.csv", top + today), "2027-01-04T11:00")
    expect(board.locator("[data-found=finished]")).to_have_text(f"1 finished{first}")
    expect(board.locator("[data-found=cancelled]")).to_contain_text("2 cancelled")
    expect(board.locator("#update-dialog tbody tr").first).to_have_text(f"{slow}Duration8 h10 h")


def test_an_order_on_a_broken_machine_can_be_moved_with_what_is_left(board):
    top = "job,family,duration (h),due,machine,status,time left (h)\n"
    orders = f"{top}a,Red,8,2027-01-04 18:00,A;B,running,5\nb,Blue,2,2027-01-04,B,open,"
    board.load(orders, start=START, default_setup="60")
    board.focus("[data-marks=breakdowns]")
    board.key("Enter")
    board.type_in(machine="A", start=START, end="2027-01-05T06:00")
    board.press("Add")
    board.select("a")
    board.select_option("#machine", "1")
    expect(board.cell("a", "end")).to_have_text("Mon 4 Jan 14:00")
    board.reload()
    expect(board.cell("a", "end")).to_have_text("Mon 4 Jan 14:00")


def test_taking_back_a_breakdown_leaves_a_running_order_its_work(board):
    board.load(THREE_DAYS, start=START)
    board.focus("[data-marks=breakdowns]")
    board.key("Enter")
    board.type_in(start="2027-01-04T16:00", end="2027-01-04T20:00")
    board.press("Add")
    board.click("#plan-from")
    board.type_in(start="2027-01-04T12:00")
    board.press("Move on")
    board.press("Take back: Breakdown, Mon 4 Jan 16:00 to 20:00")
    expect(board.cell("A", "end")).to_have_text("Mon 4 Jan 22:00")


def test_a_sheet_that_was_chosen_for_a_table_outlasts_an_update(client, tmp_path):
    orders = "Order,Product,Quantity,Due\nA,Cap,800,1"
    path = workbook(tmp_path / "a.xlsx", Demand=orders, Speeds="Product,Rate (pcs/h)\nCap,100")
    old, new = (
        client.post("/api/files", content=data).json() | {"name": name}
        for name, data in (("a.xlsx", path.read_bytes()), ("b.csv", orders.encode()))
    )
    book = {"orders": old, "options": {"sheet": "Demand", "sheets": {"products": "Speeds"}}}
    book = client.post("/api/board/export", json={"book": book, "orders": new}).json()["book"]
    assert client.post("/api/evaluate", json={"book": book}).json()["cost"] == 7


def test_the_board_prices_every_term_and_names_a_forbidden_changeover(board, file):
    orders = "job,family,duration (h),due\na,White,8,2027-01-04\nb,Red,7,2027-01-04\n"
    board.give(
        "orders-file",
        file("orders.csv", orders + "c,Red,2,2027-01-04"),
        file("changeovers.csv", "min,White,Red\nWhite,0,60\nRed,forbidden,0"),
        file("plant.toml", "format = 3\nlate_fee = 100\nsetup_price = 30"),
    )
    board.type_in(start=START, shifts=SHIFTS)
    board.press("Open the board")
    expect(board.locator("#panel")).to_contain_text("tardiness2For late fees100For changeovers30")
    expect(board.locator("#panel")).to_contain_text("2 h late (under 1 calendar day)")
    expect(board.locator("#totals")).to_contain_text("Worst lateness: c")
    expect(board.locator("#rows [data-column=cost]")).to_have_text(["", "", "102"])
    board.drag(board.on_row("a"), board.on_row("b", 0.9), drop=False)
    expect(board.locator("#tip")).to_contain_text("+30 for changeovers")
    expect(board.locator("#tip")).to_contain_text(
        "Forbidden changeover from Red to White (order a)"
    )
    board.drop()
    expect(board.locator("[data-note=cost]")).to_have_text("1 forbidden changeover")
    board.solve()
    board.select("c")
    board.press("Edit")
    board.type_in(late_fee="5")
    board.press("Save")
    board.solve()
    expect(board.figure()).to_have_text("37")


def test_the_list_sorts_by_any_column_and_the_load_goes_by_day(board):
    board.load(
        THREE_DAYS.replace("1600,1600,100,2027-01-05", "900,900,100,2027-01-05"), start=START
    )

    def names():
        return "".join(board.locator("#rows [data-column=name]").all_inner_texts())

    for column, expected in [
        ("quantity", "BAC"),
        ("quantity", "ACB"),
        ("due", "ABC"),
        ("due", "CBA"),
        ("due", "ABC"),
    ]:
        board.click(f"#sort-{column}")
        assert names() == expected
    board.press("Load")
    expect(board.locator("#load-dialog .load strong")).to_have_text(["100%", "96%"])
    expect(board.locator("#load-dialog .load").last).to_contain_text("9 h of work due")


def test_an_export_that_is_given_under_data_keeps_the_other_tables_too(board, file, tmp_path):
    orders = "Order,Family,Duration (h),Due\nA,Cap,1,2027-01-04\nB,Lid,1,2027-01-04"
    setups = "min,Cap,Lid\nCap,0,30\nLid,30,0"
    board.give("orders-file", workbook(tmp_path / "plant.xlsx", Orders=orders, Changeovers=setups))
    board.type_in(start=START)
    board.press("Open the board")
    board.click("#data")
    board.settled().give("orders-upload", file("next.csv", orders))
    board.press("Apply")
    expect(board.locator("#update-dialog")).to_contain_text("changeovers of plant.xlsx are kept")
    leave(board)
    expect(board.figure("changeover")).to_have_text("30 min")


def test_files_whose_names_tell_nothing_are_asked_about(board, file):
    orders = file("mon.csv", "Order,Family,Duration (h),Due\nA,Cap,1,9\nB,Lid,1,9")
    board.give("orders-file", orders, file("grid.csv", "min,Cap,Lid\nCap,0,30\nLid,30,0"))
    board.press("Go on")
    expect(board.locator("dialog")).to_contain_text("Choose one file for the orders")
    board.type_in(**{"role-1": "setups"})
    board.press("Go on")
    board.press("Open the board")
    expect(board.figure("changeover")).to_have_text("30 min")


def test_an_old_plan_goes_on_from_its_next_working_day_with_what_is_left(board):
    board.load(THREE_DAYS.replace("2027-01", "2026-01"), start="2026-01-02T12:00", shifts=SHIFTS)
    board.click("#plan-from")
    expect(board.locator("dialog [name=start]")).to_have_value("2026-01-05T06:00")
    board.press("Move on")
    expect(board.cell("A", "quantity")).to_have_text("600")


def test_an_order_that_the_export_has_running_is_no_move(board, file):
    orders = "job,duration (h),due,status\na,1,2027-01-04,open\nb,1,2027-01-04,"
    board.load(f"{orders}open", start=START)
    update(board, file("next.csv", f"{orders}running"), START)
    board.press("Update and replan")
    assert board.sequence() == ["b", "a"] and board.read("state.change.moved") == []
