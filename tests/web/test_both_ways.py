"""Five days on four lines, on the board and by command. Each carries its own decisions on."""

import json
import random
from datetime import UTC, datetime
from pathlib import Path

import pytest

from tests.web.driver import at, names_where, replan

HEADER = "Order,Customer,Item,Quantity,Open quantity,Due,Priority,Status"
ITEMS = [
    f"Film {colour} {width}" for colour in ("clear", "white", "blue", "black") for width in (40, 90)
]
PLANT = [
    *("--products", "products.csv", "--machines", "machines.csv", "--setups", "changeovers.csv"),
    *("--shifts", "Mon-Fri 06:00-22:00"),
]
QUICK = ["--iterations", 20, "--threads", 1]


def order_row(draw, number, first_day):
    quantity, due = draw.randrange(200, 900, 10), draw.randint(first_day, 20)
    cells = [draw.choice(["Alder", "Birch", "Cedar"]), draw.choice(ITEMS), quantity, quantity]
    return [f"F-{number}", *cells, f"2027-01-{due:02}", draw.choice([1, 1, 2, 5]), "open"]


def write_tables(file):
    rates = [f"{item},{item.split()[1]},{150 + 17 * at}" for at, item in enumerate(ITEMS)]
    colours = ["clear", "white", "blue", "black"]
    grid = [
        f"{name},{','.join(str(0 if a == b else 20 if a < b else 55) for b in range(4))}"
        for a, name in enumerate(colours)
    ]
    lines = "Machine,Speed,Families\nL1,1,\nL2,120%,\nL3,80%,clear;white\nL4,1,blue;black"
    return [
        file("products.csv", "\n".join(["Item,Family,Rate (pcs/h)", *rates])),
        file("changeovers.csv", "\n".join([f"min,{','.join(colours)}", *grid])),
        file("machines.csv", lines),
    ]


def add_hours(board, kind, **fields):
    board.focus(f"[data-marks={kind}]")
    board.key("Enter")
    board.type_in(**fields)
    board.press("Add")


@pytest.mark.usefixtures("repeatable_searches")
def test_the_board_and_the_commands_give_the_same_figures(board, cli, file):
    draw, tables = random.Random(4), write_tables(file)
    rows = [order_row(draw, number, 4) for number in range(250)]

    def export():
        return file("orders.csv", "\n".join([HEADER, *(",".join(map(str, row)) for row in rows)]))

    def run(*arguments):
        done = cli(*arguments, *PLANT, "--json")
        assert done.status == 0, done.err
        return json.loads(done.out)

    def agree(name):
        """The searches may differ, so the command's plan takes the board's sequences."""
        saved = json.loads(Path(name).read_text()) | {"sequences": board.sequences()}
        file("by-hand.json", json.dumps(saved))
        for plan in ("by-hand.json", board.download("Workbook (XLSX)")):
            found = run("evaluate", "orders.csv", plan, "-o", f"from-{Path(plan).suffix[1:]}.json")
            ends = {
                job["job"]: datetime.fromisoformat(job["end"]).replace(tzinfo=UTC).timestamp()
                for job in found["jobs"]
            }
            assert ends == board.read(
                "Object.fromEntries(state.plan.orders.map((o) => [o.name, o.end]))"
            )
            assert found["cost"] == pytest.approx(board.read("state.plan.totals.cost"))
        Path("from-json.json").replace("plan.json")
        return found

    def next_day(day, *options):
        now = at(day, 7)
        ended, under_way = (
            names_where(board, f"each.end <= {now}"),
            names_where(board, f"each.start < {now}"),
        )
        rows[:] = [row for row in rows if row[-1] != "finished"]
        for row in rows:
            if row[0] in ended:
                row[-1] = "finished"
            elif row[0] in under_way and day % 2:  # the floor reports only on some days
                row[4], row[-1] = row[3] // 2, "running"
        rows.extend(order_row(draw, 100 * day + number, day + 2) for number in range(8))
        board.give("update-file", export())
        board.type_in(start=f"2027-01-0{day}T07:00")
        board.press("Update and replan")
        replan(board, moves=10)
        when = ["--now", f"2027-01-0{day} 07:00", "--max-moves", 0]
        run("replan", "orders.csv", "plan.json", *when, *QUICK, *options, "-o", "next.json")

    # Monday: plan, with a Saturday on one line.
    board.give("orders-file", export(), *tables)
    board.type_in(start="2027-01-04T06:00", shifts=PLANT[-1])
    board.press("Open the board")
    add_hours(board, "overtime", machine="L2", start="2027-01-09T06:00", end="2027-01-09T14:00")
    board.solve()
    hours = ["--shifts", "L2=2027-01-09 06:00-14:00", "--start", "2027-01-04 06:00"]
    run("evaluate", "orders.csv", board.download("Table (CSV)"), *hours, "-o", "plan.json")

    # Tuesday: a customer wants a new order by next Wednesday.
    next_day(5)
    agree("next.json")
    board.press("New order")
    board.type_in(job="RUSH", family=ITEMS[3], quantity="900", due="2027-01-13")
    board.press("Find a date")
    board.locator("#add-requested, #add-safe").first.click()
    order = ["--product", ITEMS[3], "--quantity", 900, "--by", "2027-01-13", "--name", "RUSH"]
    quote = run("promise", "orders.csv", "plan.json", *order, "-o", "next.json")
    change = board.settled().read("state.change.after.cost - state.change.before.cost")
    assert quote["requested"]["price"] == pytest.approx(change)
    agree("next.json")

    # Wednesday: a line will be down on Friday. Thursday: the rush order reaches the export.
    next_day(6, "--closed", "L1=2027-01-08 09:00..2027-01-08 17:00")
    add_hours(board, "breakdowns", machine="L1", start="2027-01-08T09:00", end="2027-01-08T17:00")
    agree("next.json")
    rows.append(["RUSH", "Alder", ITEMS[3], 900, 900, "2027-01-20", 1, "open"])
    next_day(7)
    agree("next.json")
    next_day(8)
    friday = agree("next.json")
    assert [each["decision"] for each in friday["decisions"]] == [
        "breakdown",
        "overtime",
        "promise",
    ]
    assert board.read("order.end", "RUSH") <= at(14, 0)
