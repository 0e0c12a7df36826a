import json
import re
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import duecourse

HEADER = "Order,Product,Duration (h),Due date,Weight,Status,Remaining (h)\n"
ORDERS = {
    "A": "White,4,2027-01-04,1",
    "B": "Red,6,2027-01-05,1",
    "C": "Red,2,2027-01-05,1",
    "D": "Blue,3,2027-01-06,1",
    "E": "Blue,2,2027-01-06 14:00,1",
    "RUSH": "Blue,2,2027-01-05,9",
}
PLANT = ["--setups", "setups.csv", "--shifts", "Mon-Fri 08:00-16:00"]
QUICK = ["--iterations", 40, "--threads", 1]
TUESDAY = "2027-01-05 08:00"


@pytest.fixture
def export(file):
    def write(names, **progress):
        rows = (f"{name},{ORDERS[name]},{progress.get(name, 'open,')}\n" for name in names.split())
        return file("orders.csv", HEADER + "".join(rows))

    return write


@pytest.fixture(autouse=True)
def monday(cli, file, export):
    """A ends on Monday at 12:00, B on Tuesday at 11:00, C at 13:00, and D starts at 15:00."""
    file("setups.csv", "From,White,Red,Blue\nWhite,0,1,1\nRed,2,0,2\nBlue,2,2,0\n")
    outputs = [word for kind in ("json", "csv", "xlsx") for word in ("-o", f"monday.{kind}")]
    done = cli("evaluate", export("A B C D E"), *PLANT, "--start", "2027-01-04 08:00", *outputs)
    assert done.status == 0, done.err


@pytest.fixture
def replan(cli):
    def run(orders, *options, plan="monday.json", now=TUESDAY):
        done = cli("replan", orders, plan, "--now", now, *PLANT, *QUICK, "--json", *options)
        assert done.status == 0, done.err
        return json.loads(done.out)

    return run


def ends(result):
    return {job["job"]: job["end"][8:16] for job in result["jobs"]}


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
def test_a_plan_that_was_followed_stays_as_it_is(replan, export, kind):
    result = replan(export("E D C B A", A="done,"), plan=f"monday.{kind}")
    assert ends(result) == {"B": "05T11:00", "C": "05T13:00", "D": "06T10:00", "E": "06T12:00"}
    assert (result["moves"], result["changes"]["gone"], result["cost"]) == (0, ["A"], 0)


def test_the_remaining_time_of_the_export_wins(replan, export):
    assert ends(replan(export("B C D E", B="running,1")))["B"] == "05T09:00"


def test_the_changeover_is_from_a_family_that_no_order_has_any_more(replan, export):
    first = replan(export("D E"), now="2027-01-05 13:00")["jobs"][0]
    assert (first["job"], first["setup"]) == ("D", 2)


def test_a_rush_order_pushes_others_late_unless_promises_are_kept(replan, export):
    orders = export("B C D E RUSH")
    assert replan(orders)["changes"]["newly_late"] == ["C", "E", "D"]
    kept = replan(orders, "--keep-promises")
    assert (kept["changes"]["new"], kept["changes"]["newly_late"]) == (["RUSH"], [])


def test_a_freeze_holds_against_a_rush_order_and_is_named_by_explain(cli, replan, export):
    orders = export("B C D E RUSH")
    result = replan(orders, "--freeze-until", "2027-01-05 12:00", "-o", "tuesday.json")
    assert result["sequence"][:3] == ["B", "C", "RUSH"]
    done = cli("explain", orders, "tuesday.json", "RUSH", *PLANT, "--json")
    assert "differ" not in done.err
    answer = json.loads(done.out)
    assert answer["job"] == result["jobs"][2]
    assert (answer["reasons"][0]["kind"], answer["on_time"]) == ("freeze", None)


def test_a_breakdown_that_breaks_a_promise_is_said(replan, export):
    breakdown = ["--closed", "2027-01-05 08:00..2027-01-05 12:00"]
    result = replan(export("B C D E"), "--keep-promises", "--max-moves", 0, *breakdown)
    assert result["broken_promises"] == ["C", "E"]
    assert "even the old sequence" in result["notes"][-1]


def test_a_second_replan_goes_on_from_the_first(replan, export):
    replan(export("B C D E", B="running,5"), "-o", "tuesday.json")
    later = replan(export("B C D E"), plan="tuesday.json", now="2027-01-05 10:00")
    assert ends(later)["B"] == "05T13:00"


def test_the_text_says_what_changed_and_what_moves_would_gain(cli, export):
    done = cli("replan", export("B C D E RUSH"), "monday.json", "--now", TUESDAY, *PLANT, *QUICK)
    lines = [" ".join(line.split()) for line in done.out.splitlines()]
    assert {"New 1 RUSH", "Gone 1 A", "Running, by the old plan: B (3 h left)"} <= set(lines)
    assert [line.split()[0] for line in lines[-5:]] == ["0", "5", "10", "20", "none"]
    assert max(map(len, done.out.splitlines())) <= 80


def test_plain_numbers_need_no_dates(cli, file):
    cli("evaluate", file("a.csv", "job,time,due\nA,4,4\nB,4,8\nC,4,12\n"), "-o", "a.json")
    orders = file("b.csv", "job,time,due\nB,4,8\nC,4,12\n")
    result = json.loads(cli("replan", orders, "a.json", "--now", 5, *QUICK, "--json").out)
    assert [(job["start"], job["end"]) for job in result["jobs"]] == [(5, 8), (8, 12)]


def test_one_of_two_machines_breaks_down(cli, file, replan, export):
    plan = file("two.csv", "Order,Machine\nA,M1\nD,M1\nE,M1\nB,M2\nC,M2\n")
    start = ["--start", "2027-01-04 08:00", "--machines", 2]
    cli("evaluate", export("A B C D E"), plan, *PLANT, *start, "-o", "two.json")
    broken = ["--machines", 2, "--closed", "M2=2027-01-04 14:00..2027-01-08 16:00"]
    result = replan(export("C D E"), *broken, plan="two.json", now="2027-01-04 14:00")
    assert result["sequences"] == {"M1": ["D", "E", "C"], "M2": []}
    assert (result["changes"]["moved"], result["cost"]) == (["C"], 0)


def test_promise_gives_a_date_and_the_sequence(cli):
    order = ["--duration", "90 min", "--family", "Red", "--json"]
    answer = json.loads(cli("promise", "orders.csv", "monday.json", *PLANT, *order).out)
    assert (answer["end"], answer["sequence"][1]) == ("2027-01-04T14:30:00", "new order")
    assert answer["earliest"]["end"] == "2027-01-04T09:30:00"


def test_compare_shows_what_overtime_gains(cli, replan, export):
    orders = export("B C D E RUSH")
    replan(orders, "-o", "plain.xlsx")
    replan(orders, "--shifts", "2027-01-05 16:00-20:00", "-o", "longer.json")
    found = json.loads(cli("compare", "plain.xlsx", "longer.json", "--json").out)
    assert found["before"]["late"] > found["after"]["late"] == 0
    assert "C" in found["recovered"]
    assert "Worst lateness" in cli("compare", "plain.xlsx", "longer.json").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["replan", "orders.csv", "monday.json"], "replan needs the time"),
        (["replan", "orders.csv", "monday.json", "--now", "soon"], "--now: "),
        (["replan", "orders.csv", "monday.json", "--now", TUESDAY, "-o", "monday.json"], "input"),
        (["replan", "orders.csv", "bad.csv", "--now", TUESDAY], "bad.csv: the end of A"),
        (["explain", "orders.csv", "monday.json", "Z"], "there is no order 'Z'"),
        (["promise", "orders.csv", "monday.json", "--duration", "1"], "name its family"),
    ],
)
def test_bad_input_is_named(cli, file, arguments, message):
    file("bad.csv", "job,start,end,tardiness,cost\nA,2027-01-04 08:00,noon,0,0\n")
    done = cli(*arguments, *PLANT)
    assert done.status == 2
    assert message in done.err


def test_a_stale_start_in_the_settings_promises_nothing_in_the_past(cli, replan, export):
    cli(
        "evaluate", "orders.csv", *PLANT, "--start", "2027-01-04 08:00", "--save-settings", "p.toml"
    )
    replan(orders := export("B C D E"), "-o", "tuesday.csv")
    order = ["--duration", 1, "--family", "Red", "--json"]
    answer = json.loads(cli("promise", orders, "tuesday.csv", "--settings", "p.toml", *order).out)
    assert answer["earliest"]["end"] == "2027-01-05T09:00:00"


def test_a_saved_replan_of_format_1_opens_whole():
    plan = duecourse.read_saved_plan(Path(__file__).parents[1] / "formats/saved/replan-1.json")
    assert [(each.name, each.cost) for each in plan.entries] == [
        *zip("BCND", (0, 0, 10, 3), strict=True)
    ]
    assert (plan.outset.machines, plan.outset.frozen) == ({"M1": ("Red", "B", 3)}, ("C",))


def test_a_carried_column_is_not_taken_for_the_plans_own(file):
    rows = "job,setup,start,end,tardiness,cost,Changeover,Machine\nA,1,1,3,0,0,wet,Kiln\n"
    (entry,) = duecourse.read_saved_plan(file("plan.csv", rows)).entries
    assert (entry.setup, entry.machine) == (1, None)


@pytest.mark.filterwarnings("always")
def test_a_planners_list_with_loose_times_gives_its_sequence(cli, file, export):
    plan = file("list.csv", "Order,Start,End\nC,morning,noon\nB,noon,late\n")
    done = cli("replan", export("B C"), plan, "--now", TUESDAY, *PLANT, *QUICK, "--json")
    assert json.loads(done.out)["sequence"] == ["C", "B"]
    assert "Only its sequence is used" in done.err


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
@pytest.mark.parametrize(
    ("names", "progress", "now"),
    [("B C D E", {"B": "running,"}, TUESDAY), ("D E", {}, "2027-01-05 14:00")],
    ids=["an order runs", "a changeover is under way"],
)
def test_explain_has_the_times_of_a_saved_replan(cli, replan, export, kind, names, progress, now):
    orders = export(names, **progress)
    saved = replan(orders, "--max-moves", 0, "-o", f"tuesday.{kind}", now=now)
    done = cli("explain", orders, f"tuesday.{kind}", "E", *PLANT, "--json")
    assert json.loads(done.out)["job"]["end"] == saved["jobs"][-1]["end"]
    assert "differ" not in done.err


def test_a_breakdown_does_not_finish_a_changeover(replan, export):
    breakdown = ["--closed", "2027-01-05 14:00..2027-01-05 16:00"]
    first = replan(export("D E"), "--max-moves", 0, *breakdown, now="2027-01-05 14:00")["jobs"][0]
    assert (first["setup"], first["start"]) == (1, "2027-01-06T09:00:00")


@pytest.mark.parametrize("kind", ["json", "xlsx"])
@pytest.mark.parametrize(
    ("names", "now"), [("B C D E RUSH", TUESDAY), ("D E RUSH", "2027-01-05 14:00")]
)
def test_a_saved_replan_is_evaluated_and_read_with_its_own_times(
    cli, replan, export, kind, names, now
):
    orders, freeze = export(names), ["--freeze-until", "2027-01-05 15:30"]
    saved = replan(orders, *freeze, "-o", "tuesday.json", "-o", "tuesday.xlsx", now=now)
    for start in ([], ["--start", now]):
        again = json.loads(cli("evaluate", orders, f"tuesday.{kind}", *PLANT, *start, "--json").out)
        assert (again["jobs"], again["outset"]) == (saved["jobs"], saved["outset"])
    problem = duecourse.read(orders, setups="setups.csv", shifts=[PLANT[-1]], start=now)
    duecourse.write(duecourse.read_result("tuesday.json", problem), "again.json")
    assert json.loads(Path("again.json").read_text())["jobs"] == saved["jobs"]


def test_evaluate_points_to_replan_when_the_orders_have_changed(cli, export):
    done = cli("evaluate", export("B C D E"), "monday.json", *PLANT, "--start", TUESDAY)
    assert done.status == 2 and "use replan" in done.err


@pytest.mark.parametrize("now", [TUESDAY, "2027-01-05 00:00"])
def test_a_workbook_records_the_outset_of_each_machine(cli, file, replan, export, now):
    plan = file("two.csv", "Order,Machine\nB,M1\nD,M1\nE,M1\nA,M2\nC,M2\n")
    start = ["--start", "2027-01-04 12:00", "--machines", 2]
    cli("evaluate", export("A B C D E"), plan, *PLANT, *start, "-o", "two.json")
    outputs = ["--freeze-until", "2027-01-05 13:00", "-o", "new.json", "-o", "new.xlsx"]
    replan(export("B C D E"), "--machines", 2, *outputs, plan="two.json", now=now)
    outset = duecourse.read_saved_plan("new.xlsx").outset
    assert (outset.running, outset.frozen) == ({"B": 2}, ("D", "C"))
    assert outset == duecourse.read_saved_plan("new.json").outset


def test_the_workbook_and_the_report_say_what_a_replan_changed(replan, export):
    result = replan(export("B C D E RUSH"), "-o", "new.xlsx", "-o", "new.html")
    book = CalamineWorkbook.from_path("new.xlsx")
    changes, options = (book.get_sheet_by_name(name).to_python() for name in ("Changes", "Options"))
    assert [(row[0], row[1]) for row in changes[1:]] == [
        (kind.capitalize().replace("_", " "), name)
        for kind, names in result["changes"].items()
        for name in names
    ]
    assert [row[2] for row in options[1:]] == [each["cost"] for each in result["options"]]
    text = " ".join(re.sub("<[^>]*>", " ", Path("new.html").read_text("utf-8")).split())
    assert "New 1 RUSH Gone 1 A" in text and "Newly late 3 C, E and D" in text
