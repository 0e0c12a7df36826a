"""A planner's whole week on three machines, from Monday's export to Friday's run list."""

import json

import pytest
from playwright.sync_api import expect

from benchmarks.exports import SHIFTS, START, write_plant
from tests.web.driver import at, names_where, replan

pytestmark = pytest.mark.usefixtures("repeatable_searches")


def update(board, rows, day, hour):
    """The export at that time lacks the orders that the plan has ended by then."""
    ended = names_where(board, f"each.end <= {at(day, hour)}")
    rows[:] = [row for row in rows if row.split(",")[0] not in ended]
    (path := board.folder / f"export-{day}.csv").write_text("\n".join(rows))
    board.give("update-file", path)
    board.type_in(start=f"2027-01-{day:02}T{hour:02}:00")
    return ended


def test_a_whole_week(open_tab, tmp_path):
    board, files = open_tab(), write_plant(tmp_path, orders=150, machines=3, products=8)
    rows = files[0].read_text().splitlines()

    # Monday: plan, freeze until Tuesday noon, and make two decisions about later orders.
    board.give("orders-file", *files)
    board.type_in(start=START, shifts=SHIFTS)
    board.press("Open the board")
    board.solve()
    board.press("Freeze")
    board.type_in(until="2027-01-05T12:00")
    board.press("Freeze")
    frozen = names_where(board, "each.frozen")
    *_, leader, follower = board.sequences()["Line 1"]
    board.select(follower)
    board.get_by_label(f"Lock behind {leader}").check()
    board.settled().press("Edit")
    board.type_in(due="2027-01-15", weight="0.5")
    board.press("Save")
    board.press("New order")
    board.type_in(job="RUSH-1", family="P-03", processing="3", due="2027-01-12")
    board.press("Find a date")
    board.click("#add-safe")
    expect(board.locator("#selected")).to_have_text("RUSH-1")
    monday = board.sequences()

    # Tuesday: a new tab, and an export with finished orders gone, one new and one changed.
    board.close()
    board = open_tab()
    rows.append("MO-20000,Stock,P-02,800,2,2027-01-07,3,")
    place = next(at for at, row in enumerate(rows) if row.startswith(leader))
    rows[place] = rows[place].replace(rows[place].split(",")[5], "2027-01-20")
    ended = update(board, rows, 5, 7)
    expect(board.locator("[data-found=new]")).to_have_text("1 newMO-20000")
    expect(board.locator("[data-found=finished]")).to_contain_text(
        f"{len(ended) - ('RUSH-1' in ended)} finished"
    )
    expect(board.locator("#update-dialog tbody tr")).to_contain_text([f"{leader}Due"])
    under_way = names_where(board, f"each.start < {at(5, 7)} && each.end > {at(5, 7)}")
    ends = {name: board.read("order.end", name) for name in frozen if name not in ended}
    board.press("Update and replan")
    replan(board, moves=0)
    assert {k: [n for n in names if n != "MO-20000"] for k, names in board.sequences().items()} == {
        k: [n for n in names if n not in ended] for k, names in monday.items()
    }
    expect(board.locator("#panel")).to_contain_text("NewMO-20000")
    assert names_where(board, "each.running") == under_way
    assert {name: board.read("order.end", name) for name in ends} == ends
    assert names_where(board, "each.frozen") == list(ends)

    # Wednesday: Line 2 breaks down. Is a night of overtime worth it?
    update(board, rows, 6, 9)
    board.press("Update and replan")
    board.press("Leave the plan as it is")
    (interrupted,) = names_where(board, "each.machine.index === 1 && each.place === 0")
    work_left = board.read("order.processing", interrupted)
    board.focus("[data-marks=breakdowns]")
    board.key("Enter")
    board.type_in(machine="Line 2", start="2027-01-06T09:00", end="2027-01-07T14:00")
    expect(board.locator("dialog")).to_contain_text("Now late:")
    board.press("Add")
    expect(board.locator("#change")).to_contain_text("Now late:")
    assert board.read("order.processing", interrupted) == work_left
    assert board.read("order.end", interrupted) > at(7, 14)
    board.press("Replan")
    replan(board, moves=10)
    board.press("Keep")
    board.press("Overtime")
    left = board.locator("#chart").bounding_box()["x"]
    _, y = board.on_bar(board.sequences()["Line 2"][0])
    board.drag(*((left + board.read(f"view.x({time})"), y) for time in (at(7, 22), at(8, 6))))
    expect(board.locator("[name=start]")).to_have_value("2027-01-07T22:00")
    expect(board.locator("[name=machine]")).to_have_value("Line 2")
    board.type_in(machine="")
    board.press("Add")
    board.press("Compare")
    expect(board.locator("#compare-dialog")).to_contain_text("Recovered:")
    board.press("Close")

    # Thursday: a customer calls about a late order, and the floor reports progress.
    board.click("#plan-from")
    board.type_in(start="2027-01-07T08:00")
    board.press("Move on")
    done = board.read("state.change.gone")
    rows[:] = [row for row in rows if row.split(",")[0] not in done]
    later = names_where(board, f"each.start > {at(8, 6)}")
    caller = next(name for name in later if name not in (leader, follower))
    board.select(caller)
    board.press("Edit")
    board.type_in(due="2027-01-07")
    board.press("Save")
    expect(board.locator("#why")).to_contain_text("ahead of it")
    board.press("Make it on time")
    expect(board.locator("#panel .notice")).to_have_text("On time")
    first, second, *_ = board.sequences()["Line 3"]
    elsewhere = names_where(board, "each.running && each.machine.index < 2")
    board.select(first)
    board.press("Done")
    board.select(second)
    board.press("Running")
    board.type_in(remaining="20", remaining_unit="min")
    board.press("Mark as running")
    assert board.read("[order.place, order.end]", second) == [0, at(7, 8) + 20 * 60]
    assert names_where(board, "each.running") == [*elsewhere, second]

    # Friday: Monday's decisions still hold. The work goes to a colleague, and the plan to paper.
    update(board, rows, 8, 12)
    board.press("Update and replan")
    replan(board, moves=5)
    assert board.read("[order.behind, order.weight, order.due]", follower) == [
        leader,
        0.5,
        at(16, 0),
    ]
    assert min(board.read("state.plan.orders.map((each) => each.start)")) == at(8, 12)
    cost, plan, saved = board.figure().inner_text(), board.sequences(), board.download("Save work")
    assert json.loads(saved.read_text())["format"] == 3
    board.press("Menu")
    board.press("Start with other orders")
    board.give("work-file", saved)
    assert (board.figure().inner_text(), board.sequences()) == (cost, plan)
    board.pdf()
    assert board.locator("#run-list table").count() == 3
