"""What a saved plan hands on to the next command."""

import json
from pathlib import Path

import pytest
from openpyxl import load_workbook
from python_calamine import CalamineWorkbook

import duecourse

WEEK = ["--shifts", "Mon-Fri 08:00-16:00"]
QUICK = ["--iterations", 40, "--threads", 1]
MONDAY, SATURDAY = "2027-01-04 08:00", "2027-01-09 08:00-12:00"
LONG = "Order,Duration (h),Due,Machine\nA,44,2027-01-09,M1\nB,20,2027-01-08,M2\n"
PRODUCTS = """Order,Product,Quantity,Rate (pcs/h),Due,Weight
A,Cap,800,100,2027-01-04,5
B,Lid,800,100,2027-01-05,1
C,Lid,800,100,2027-01-06,3
"""


@pytest.fixture
def run(cli):
    def answer(command, *arguments, status=0):
        search = QUICK if command in ("solve", "replan") else []
        done = cli(command, *arguments, *search, "--json")
        assert done.status == status, done.err
        return json.loads(done.out) | {"said": done.err}

    return answer


def ends(result):
    return {job["job"]: job["end"][8:16] for job in result["jobs"]}


@pytest.mark.parametrize("kind", ["json", "xlsx"])
def test_overtime_and_breakdowns_are_kept_while_they_lie_ahead(run, file, kind):
    orders, plan = file("orders.csv", LONG), f"plan.{kind}"
    hours = ["--shifts", f"M1={SATURDAY}", "--closed", "M2=2027-01-06 08:00..2027-01-06 12:00"]
    monday = run("solve", orders, *WEEK, *hours, "--start", MONDAY, "-o", plan)
    assert ends(monday) == {"A": "09T12:00", "B": "06T16:00"}
    tuesday = [orders, plan, *WEEK, "--now", "2027-01-05 08:00"]
    kept = run("replan", *tuesday, "-o", f"next.{kind}", "--save-settings", "plant.toml")
    assert ends(kept) == ends(monday)
    assert "Overtime on M1, Sat 2027-01-09 08:00 to 12:00" in kept["said"]
    assert "--drop breakdowns" in kept["said"] and "01-09" not in Path("plant.toml").read_text()
    assert ends(run("replan", *tuesday, "--drop", "overtime")) == ends(monday) | {"A": "11T12:00"}
    assert ends(run("replan", *tuesday, "--drop", "all"))["B"] == "06T12:00"
    for fresh in (["evaluate", orders, plan], ["solve", orders, "--initial", plan]):
        assert "left out here: Breakdown on M2" in run(*fresh, *WEEK, "--start", MONDAY)["said"]
    assert "Kept" not in run("replan", *tuesday, *hours)["said"]
    assert run("explain", orders, plan, "A", *WEEK)["job"]["end"][8:16] == "09T12:00"

    only_a = file("thursday.csv", LONG.partition("B,")[0])
    later = run("replan", only_a, f"next.{kind}", *WEEK, "--now", "2027-01-07 08:00")
    assert ends(later) == {"A": "09T12:00"}
    assert [each["decision"] for each in later["decisions"]] == ["overtime"]


def test_the_library_names_the_hours_that_its_problem_lacks(run, file):
    orders = file("orders.csv", LONG)
    run("solve", orders, *WEEK, "--shifts", SATURDAY, "--start", MONDAY, "-o", "plan.json")
    last, options = duecourse.read_saved_plan("plan.json"), {"start": "2027-01-05 08:00"}
    for extra, is_named in (([], True), (last.decisions.shifts, False)):
        problem = duecourse.read(orders, shifts=[WEEK[1], *extra], **options)
        notes = duecourse.replan(problem, last, iterations=1).notes
        assert any("Overtime, Sat 2027-01-09" in note for note in notes) == is_named


def test_the_report_names_the_hours_and_a_table_says_that_it_drops_them(run, file):
    hours = [*WEEK, "--start", MONDAY, "--closed", "M2=2027-01-05 08:00..2027-01-05 09:05"]
    said = run("solve", file("orders.csv", LONG), *hours, "-o", "p.html", "-o", "p.csv")["said"]
    assert "Breakdown on M2, Tue 2027-01-05 08:00 to 09:05" in Path("p.html").read_text("utf-8")
    assert "A table does not keep" in said


@pytest.mark.parametrize("kind", ["json", "xlsx"])
def test_a_quote_for_the_date_asked_for_is_kept_as_a_promise(run, file, kind):
    orders, plan = file("orders.csv", PRODUCTS), f"promised.{kind}"
    run("solve", orders, *WEEK, "--start", MONDAY, "-o", "plan.json")
    order = [orders, "plan.json", *WEEK, "--product", "cap", "--quantity", 400]
    quote = run("promise", *order, "--by", "2027-01-06 12:00", "--name", "N", "-o", plan)
    offers = [quote, quote["earliest"], quote["requested"]]
    assert [(each["end"][8:16], each["price"]) for each in offers] == [
        ("07T12:00", 8),  # its own lateness
        ("04T12:00", 36),
        ("06T12:00", 12),
    ]
    assert run("promise", *order, "--by", "2027-01-04 09:00")["requested"] is None

    again = [orders, plan, *WEEK, "--now", MONDAY]
    kept = run("replan", *again, "-o", "next.json")
    assert (ends(kept)["N"], kept["format"]) == ("06T12:00", 3)
    assert ends(run("replan", *again, "--drop", "promises"))["N"] == "07T12:00"
    assert "N" not in ends(run("replan", *again, "--drop", "N"))
    exported = file("next.csv", f"{PRODUCTS}N,Cap,400,100,2027-01-15,1\n")
    assert ends(run("replan", exported, "next.json", *WEEK, "--now", MONDAY))["N"] == "06T12:00"
    stop = ["--closed", "2027-01-04 08:00..2027-01-06 10:00"]
    broken = run("replan", *again, *stop)
    assert "N" in broken["broken_promises"] and "ends 2 h of working time later" in broken["said"]


def test_a_rescue_and_a_freeze_hold_until_they_are_dropped(run, file):
    orders = file("orders.csv", "Order,Time,Due,Weight\nA,4,4,9\nB,4,4,1\nC,4,8,5\n")
    assert run("solve", orders, "-o", "0.json")["sequence"] == list("ACB")
    options = ["--now", 0, "-o"]
    assert (
        run("replan", orders, "0.json", "--promise", "B", *options, "1.json")["sequence"][0] == "B"
    )
    run("replan", orders, "1.json", "--freeze-until", 1, "--drop", "B", *options, "2.json")
    frozen = run("replan", orders, "2.json", "--now", 0)
    assert frozen["sequence"][0] == "B" and "1 order frozen" in frozen["said"]
    assert run("replan", orders, "2.json", "--now", 0, "--drop", "freeze")["sequence"][0] == "A"


def test_a_new_order_takes_longer_on_a_slower_machine(run, file):
    orders = file(
        "orders.csv", "Order,Duration (h),Due\nX,7,2027-01-04 15:00\nY,1,2027-01-04 10:00"
    )
    plant = ["--machines", file("lines.csv", "Machine,Speed\nFast,1\nSlow,50%")]
    run("solve", orders, *plant, "--start", MONDAY, "-o", "plan.json")
    quote = run("promise", orders, "plan.json", *plant, "--duration", "2h")
    assert (quote["machine"], quote["end"][11:16]) == ("Slow", "14:00")


@pytest.mark.parametrize(
    ("first", "second"), [("X,Red,1,L1,2027-01-04", ""), ("", "X,Red,1,L1,2027-01-04")]
)
def test_an_order_goes_on_when_its_machine_is_or_was_the_only_one(run, file, first, second):
    rows = "Order,Family,Duration (h),Machine,Due\nY,Red,5,L2,2027-01-04 13:00\n"
    run("solve", file("a.csv", rows + first), "--start", MONDAY, "-o", "plan.json")
    later = run("replan", file("b.csv", rows + second), "plan.json", "--now", "2027-01-04 11:00")
    assert ends(later)["Y"] == "04T13:00" and "No longer" not in later["said"]


@pytest.mark.parametrize("kind", ["json", "xlsx"])
@pytest.mark.parametrize("progress", ["running,3", ","])
@pytest.mark.parametrize("is_listed_as_down", [True, False])
def test_what_is_left_on_a_broken_machine_moves_with_a_changeover(
    run, file, kind, progress, is_listed_as_down
):
    top = "Order,Family,Duration (h),Machine,Due,Status,Time left (h)\n"
    top += "X,Red,6,L1;L2,2027-01-04 16:00,"
    plant = ["--default-setup", "1h"]
    monday = file("a.csv", f"{top},\nY,Blue,1,L2,2027-01-04 09:00,,")
    run("solve", monday, *plant, "--start", MONDAY, "-o", "plan.json")
    if is_listed_as_down:
        plant += ["--machines", file("lines.csv", "Machine,Status\nL1,down\nL2,")]
    today = file("b.csv", top + progress)
    stop = [] if is_listed_as_down else ["--closed", "L1=2027-01-04 11:00..2027-01-05 11:00"]
    now = ["--now", "2027-01-04 11:00"]
    moved = run("replan", today, "plan.json", *plant, *stop, *now, "-o", f"new.{kind}")
    assert (moved["sequences"]["L2"], ends(moved)) == (["X"], {"X": "04T15:00"})
    assert run("evaluate", today, f"new.{kind}", *plant)["jobs"] == moved["jobs"]
    if not is_listed_as_down:
        assert [each["moves"] for each in moved["options"][:2]] == [0, 1]
        stays = run("replan", today, "plan.json", *plant, *stop, *now, "--max-moves", 0)
        assert ends(stays) == {"X": "05T14:00"}


def test_the_run_list_has_what_is_left_of_a_running_order(run, file):
    orders = file("orders.csv", PRODUCTS)
    run("solve", orders, *WEEK, "--start", MONDAY, "-o", "plan.json")
    run("replan", orders, "plan.json", *WEEK, "--now", "2027-01-04 14:00:20", "-o", "new.xlsx")
    book = CalamineWorkbook.from_path("new.xlsx")
    headings, first, *_ = book.get_sheet_by_name("Run list").to_python()
    row = dict(zip(headings, first, strict=True))
    assert (row["Quantity"], row["Minutes"], row["Note"]) == (200, 120, "running, rest of 800")
    loads = book.get_sheet_by_name("Load by day").to_python()[1:]
    assert [round(row[3]) for row in loads] == [2, 8, 8]


def test_what_vanishes_from_the_export_is_named(run, file):
    orders = file("orders.csv", PRODUCTS)
    run("solve", orders, *WEEK, "--default-setup", "1h", "--start", MONDAY, "-o", "plan.json")
    today = file("today.csv", "\n".join(PRODUCTS.splitlines()[::2]))
    said = run("replan", today, "plan.json", *WEEK, "--now", "2027-01-05 08:00")["said"]
    assert "would have begun them: C\n" in said and "today's orders come with none" in said


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["replan", "--now", MONDAY, "--drop", "overtme"], "--drop overtme: give overtime"),
        (["replan", "--now", MONDAY, "--promise", "Z=2027-01-05"], "no open order 'Z'"),
        (["promise"], "--duration, or its --product and --quantity"),
        (["promise", "--duration", 1, "-o", "new.json"], "--name"),
        (["promise", "--duration", 1, "--name", "A"], "there is an order 'A' already"),
        (["promise", "--product", "Cap", "--quantity", "many"], "many"),
    ],
)
def test_bad_input_is_named(cli, run, file, arguments, message):
    run("solve", file("orders.csv", PRODUCTS), "--start", MONDAY, "-o", "plan.json")
    done = cli(arguments[0], "orders.csv", "plan.json", *arguments[1:])
    assert done.status == 2 and message in done.err


def test_a_price_that_is_forgotten_and_a_doubt_are_named(cli, run, file):
    orders = file("orders.csv", PRODUCTS.replace("Weight", "Priority"))
    hours = [*WEEK, "--shifts", SATURDAY, "--start", MONDAY]
    first = run("solve", orders, *hours, "--late-fee", 5, "-o", "plan.json")["said"]
    said = run("replan", orders, "plan.json", *WEEK, "--now", MONDAY)["said"]
    assert "had a cost for late fees" in said and "Priority" in first and "Priority" in said


def test_a_breakdown_stays_with_its_machine_while_others_come_and_go(run, file):
    top, rows = LONG.partition("A,")[0], ["A,4,2027-01-09,M1\n", "B,4,2027-01-09,M2\n"]
    stop, now = ["--closed", "M1=2027-01-04 08:00..2027-01-05 08:00"], ["--now", MONDAY]
    run("solve", file("a.csv", top + rows[0]), *stop, "--start", MONDAY, "-o", "1.json")
    both = file("ab.csv", top + "".join(rows))
    expected = {"A": "05T12:00", "B": "04T12:00"}
    assert ends(run("replan", both, "1.json", *now, "-o", "2.json")) == expected
    run("replan", file("b.csv", top + rows[1]), "2.json", *now, "-o", "3.json")
    assert ends(run("replan", both, "3.json", *now)) == expected


def test_a_promise_gives_way_to_a_hard_deadline(run, file):
    orders = file("orders.csv", "Order,Time,Due,Deadline\nA,4,9,4\nB,1,9,")
    run("solve", orders, "-o", "plan.json")
    found = run("replan", orders, "plan.json", "--now", 0, "--promise", "B=1")
    assert (found["sequence"], found["broken_promises"]) == (["A", "B"], ["B"])


def test_an_order_that_is_promised_for_a_day_is_due_on_that_day(run, file):
    orders = file("orders.csv", PRODUCTS)
    run("solve", orders, *WEEK, "--start", MONDAY, "-o", "plan.json")
    order = ["--duration", "2h", "--name", "E", "--by", "2027-01-05", "-o", "new.json"]
    run("promise", orders, "plan.json", *WEEK, *order)
    jobs = run("evaluate", orders, "new.json", *WEEK)["jobs"]
    assert {job["job"]: job["due"] for job in jobs}["E"] == "2027-01-06T00:00:00"


def test_the_export_knows_better_what_is_done_or_left(run, file):
    top = "Order,Quantity,Open quantity,Rate (pcs/h),Due\n"
    edits = [("A", "quantity", "900"), ("B", "status", "done")]
    rows = [{"decision": "edit", "job": job, "role": role, "value": v} for job, role, v in edits]
    plan = file("plan.json", json.dumps({"sequence": ["A"], "decisions": rows}))
    found = run("replan", file("b.csv", f"{top}A,1000,100,50,2\nB,50,50,50,9"), plan, "--now", 0)
    assert [job["end"] for job in found["jobs"]] == [2, 3] and "B and A" in found["said"]


def test_a_quote_finds_the_column_that_the_changeovers_go_by(run, file):
    orders = file("orders.csv", "Order,Colour,Duration (h),Due\nA,White,2,2\nB,Black,2,5")
    setups = ["--setups", file("setups.csv", "From,To,Time (h)\nWhite,Black,1\nBlack,White,3")]
    run("solve", orders, *setups, "-o", "plan.json")
    assert (
        run("promise", orders, "plan.json", *setups, "--duration", 1, "--family", "White")["end"]
        == 9
    )


def test_a_damaged_decision_is_named(file):
    saved = {"sequence": ["A"], "decisions": [{"decision": "promise", "job": "A", "end": "soon"}]}
    with pytest.raises(duecourse.InputError, match="decision 1: 'soon' is no time"):
        duecourse.read_saved_plan(file("plan.json", json.dumps(saved)))


@pytest.mark.parametrize("kind", ["json", "xlsx"])
def test_a_corrected_table_is_followed_while_typed_hours_are_kept(run, file, kind):
    orders = file(
        "orders.csv", "Order,Duration (h),Due,Machine\nA,12,2027-01-09,M1\nB,4,2027-01-09,M2"
    )
    plant = [*WEEK, "--machines", file("lines.csv", "Machine,Closed\nM1,2027-01-05\nM2,")]
    stop = ["--closed", "M2=2027-01-04 08:00..2027-01-04 10:00"]
    first = run("solve", orders, *plant, *stop, "--start", MONDAY, "-o", f"1.{kind}")
    assert ends(first) == {"A": "06T12:00", "B": "04T14:00"}
    run("replan", orders, f"1.{kind}", *plant, "--now", MONDAY, "-o", f"2.{kind}")
    file("lines.csv", "Machine,Closed\nM1,2027-01-07\nM2,")
    for plan in (f"1.{kind}", f"2.{kind}"):
        found = run("replan", orders, plan, *plant, "--now", MONDAY)
        assert ends(found) == {"A": "05T12:00", "B": "04T14:00"}
        assert "not in today's calendar: Closed on M1, Tue 2027-01-05" in found["said"]


@pytest.mark.parametrize("title", ["Decisions", "Outset"])
def test_a_changed_heading_loses_no_sheet_in_silence(cli, run, file, title):
    orders = file("orders.csv", PRODUCTS)
    run("solve", orders, *WEEK, "--start", MONDAY, "-o", "plan.json")
    run("replan", orders, "plan.json", *WEEK, "--now", MONDAY, "--promise", "A", "-o", "new.xlsx")
    book = load_workbook("new.xlsx")
    book[title]["B1"] = "Mine"
    book.save("new.xlsx")
    done = cli("replan", orders, "new.xlsx", *WEEK, "--now", MONDAY)
    assert done.status == 2 and title in done.err and "must have the headings" in done.err


def test_the_library_hands_on_no_order_that_it_has_left_out(run, file):
    orders = file("orders.csv", PRODUCTS)
    run("solve", orders, "--start", MONDAY, "-o", "plan.json")
    run("promise", orders, "plan.json", "--duration", "2h", "--name", "E", "-o", "new.json")
    problem = duecourse.read(orders, start=MONDAY)
    found = duecourse.replan(problem, duecourse.read_saved_plan("new.json"), iterations=1)
    assert not found.decisions and found.notes[-1].endswith("are left out: E")
    with pytest.raises(duecourse.InputError, match="'E', which was added"):
        duecourse.read_result("new.json", problem)


def test_another_clock_and_other_fees_are_named(cli, run, file):
    orders = file(
        "orders.csv", "Order,Duration (h),Due,Late fee\nA,9,2027-01-04,\nB,1,2027-01-08,5"
    )
    first, again = [orders, *WEEK, "--start", MONDAY], [*WEEK, "--now", MONDAY]
    costs = ["--lateness", "calendar", "--late-fee", 100]
    run("solve", *first, *costs, "-o", "all.json")
    said = run("replan", orders, "all.json", *again, "-o", "shifts.json")["said"]
    assert "counted every hour" in said and "other late fees" in said
    assert "old plan" not in run("replan", orders, "all.json", *again, *costs)["said"]
    assert "today's in every hour" in run("replan", orders, "shifts.json", *again, *costs)["said"]
    assert "count different hours" in cli("compare", "all.json", "shifts.json").out


def test_the_plans_own_start_in_the_settings_is_not_doubted(run, file):
    orders = file("orders.csv", PRODUCTS)
    run("solve", orders, *WEEK, "--start", MONDAY, "--save-settings", "p.toml", "-o", "plan.json")
    found = run("explain", orders, "plan.json", "A", "--settings", "p.toml")
    assert found["job"]["end"][8:16] == "04T16:00" and "out of date" not in found["said"]
