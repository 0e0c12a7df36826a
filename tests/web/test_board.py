"""What the server makes of a planner's decisions, without a browser."""

import json
import random
from base64 import b64encode
from datetime import UTC, datetime

import pytest

from benchmarks.exports import SHIFTS, START, changeover_rows, order_rows
from duecourse.web import guard

TWO_LINES = "job,processing,due,after,machine\na,4,4,,A;B\nb,4,4,,A;B\nc,4,8,a,A\nd,4,20,,A;B\n"
PLAN = {"A": ["a", "c"], "B": ["b", "d"]}
COLOURS = "job,family,duration (h),due\na,Red,4,2027-01-04\nb,Blue,4,2027-01-04\n"
CHANGEOVERS = "min,Red,Blue\nRed,0,30\nBlue,60,0\n"


def upload(text, name="orders.csv"):
    return {"name": name, "data": b64encode(text.encode()).decode()}


def work_of(orders, sequences=None, edits=None, tables=None, **options):
    files = {key: upload(text, f"{key}.csv") for key, text in (tables or {}).items()}
    book = {"orders": upload(orders), "options": options, **files}
    return {"book": book, "edits": edits or {}, "sequences": sequences}


def at(day, hour):
    return datetime(2027, 1, day, tzinfo=UTC).timestamp() + hour * 3600


@pytest.fixture
def ask(client):
    def post(route, work, **more):
        answer = client.post(f"/api/board/{route}".rstrip("/"), json={"work": work, **more})
        assert answer.is_success, answer.text
        return answer.json()

    return post


@pytest.fixture
def column(ask):
    """One of the plan's columns, by order name."""

    def of(work, name):
        board = ask("", work)
        cells = (board["book"]["orders"] | board["plan"]["orders"])[name]
        return dict(zip(board["book"]["orders"]["name"], cells, strict=True))

    return of


@pytest.mark.parametrize(
    ("edits", "job", "machine", "before", "refusal"),
    [
        ({}, "c", "B", None, "c cannot run on B."),
        ({}, "c", "A", "a", "c must come after a."),
        ({"pinned": ["a"]}, "a", "A", None, "a is frozen. Unfreeze it to move it."),
        (
            {"pinned": ["a"]},
            "d",
            "A",
            "a",
            "a is running or frozen, so nothing can go in front of it.",
        ),
        ({"locks": [{"job": "d", "machine": "B"}]}, "d", "A", None, "d is locked to B."),
        ({"locks": [{"job": "d", "behind": "b"}]}, "a", "B", "d", "d is locked behind b."),
        (
            {"changed": [{"job": "b", "status": "running"}]},
            "b",
            "B",
            None,
            "b is running, so it stays first.",
        ),
    ],
)
def test_a_move_that_cannot_be_says_why(ask, edits, job, machine, before, refusal):
    work = work_of(TWO_LINES, PLAN, edits)
    assert ask("move", work, job=job, machine=machine, before=before) == {"refusal": refusal}


def test_the_cost_of_a_move_is_that_of_the_plan_after_it(ask, client):
    orders, draw = "\n".join(order_rows(30, 3, 4)), random.Random(3)
    tables = {"setups": "\n".join(changeover_rows(4))}
    work = work_of(orders, tables=tables, start=START, shifts=[SHIFTS])
    work["sequences"] = client.post("/api/evaluate", json=work).json()["sequences"]
    leader, follower = work["sequences"]["Line 1"][:2]
    work["edits"] = {"locks": [{"job": follower, "behind": leader}]}
    for job in (follower, *(f"MO-{10_000 + draw.randrange(30)}" for _ in range(8))):
        outcome = ask("move", work, job=job, machine=f"Line {draw.randint(1, 3)}")
        work["sequences"] = outcome["sequences"]
        plan = client.post("/api/evaluate", json=work).json()
        assert (plan["cost"], plan["sequences"]) == (
            outcome["changes"]["after"]["cost"],
            work["sequences"],
        )
        assert f"{leader} {follower}" in " ".join(map(" ".join, plan["sequences"].values()))


def test_a_bound_under_locks_is_claimed_for_no_other_plan(client):
    locks = {"locks": [{"job": "b", "behind": "a"}]}
    work = work_of("job,processing,due\na,5,9\nb,1,1\nc,1,2", {"M1": list("abc")}, locks)
    key = client.post("/api/solves", json=work | {"time_limit": 2}).json()["id"]
    while not (answer := client.get(f"/api/solves/{key}").json())["done"]:
        pass
    work |= {name: answer["plan"][name] for name in ("sequences", "search")}
    assert (answer["plan"]["sequence"], answer["plan"]["status"]) == (list("cab"), "optimal")
    assert "no plan costs less" not in client.post("/api/export/html", json=work).text
    assert client.post("/api/evaluate", json=work | {"edits": {}}).json()["lower_bound"] == 0


def test_overtime_and_a_breakdown_hold_for_their_machine_only(column):
    orders = "job,duration (h),due,machine\na,20,2027-01-08,A\nb,20,2027-01-08,B"
    edits = {
        "overtime": [{"machine": "A", "start": "2027-01-04T22:00", "end": "2027-01-05T01:00"}],
        "breakdowns": [{"machine": "B", "start": "2027-01-04T08:00", "end": "2027-01-04T10:30"}],
    }
    work = work_of(orders, edits=edits, start=START, shifts=[SHIFTS])
    assert column(work, "end") == {"a": at(5, 7), "b": at(5, 12.5)}


def test_a_machine_stays_set_up_for_a_family_that_no_order_has_now(column):
    edits = {"changed": [{"job": "a", "status": "done"}]}
    work = work_of(
        COLOURS, {"M1": ["a", "b"]}, edits, {"setups": CHANGEOVERS}, start="2027-01-04T10:00"
    )
    work["previous"] = {"machines": {"M1": {"runs": [["a", "Red", at(4, 6), at(4, 10), 0]]}}}
    assert column(work, "setup") == {"b": 0.5}


def test_the_export_says_what_runs_until_the_plan_has_moved_past_it(ask, column):
    orders = "job,duration (h),due,status\na,4,2027-01-04,Open\nb,4,2027-01-04,In progress"
    work = work_of(orders, {"M1": ["a", "b"]}, start=START)
    assert column(work, "start") == {"b": at(4, 6), "a": at(4, 10)}
    work["edits"] = {"changed": [{"job": "b", "status": "open"}]}
    assert column(work, "start") == {"a": at(4, 6), "b": at(4, 10)}
    assert not ask("", work)["plan"]["running"]


def test_typed_values_keep_their_meaning_in_any_book(ask, column):
    orders = (
        "Auftrag;Artikel;Menge;Termin;Priorität;Werk;Status\n1;X;1.200,5;05.01.2027;hoch;N;frei\n"
    )
    orders += "2;Y;600;13.01.2027;niedrig;N;frei\n"
    orders += "3;Y;600;13.01.2027;hoch;S;frei\n4;X;50;13.01.2027;hoch;N;frei"
    edits = {
        "added": [
            {"job": "Eil", "family": "Y", "processing": "90 min", "due": "", "weight": "1.125"}
        ],
        "changed": [
            {"job": "1", "weight": "0.5", "due": "2027-01-06 12:00", "family": "Y"},
            {"job": "4", "status": "cancelled"},
        ],
    }
    products = {"products": "Artikel;Leistung (Stk/h)\nX;1200,5\nY;300"}
    options = {"start": START, "where": ["Werk=N", "Status=frei"], "weights": "hoch=5,niedrig=1"}
    work = work_of(orders, None, edits, products, **options)
    assert column(work, "weight") == {"1": 0.5, "2": 1, "Eil": 1.125}
    assert column(work, "due") == {"1": at(6, 12), "2": at(14, 0), "Eil": None}
    assert [column(work, "processing")[name] for name in ("2", "Eil")] == [2, 1.5]
    assert ask("", work)["book"]["doubts"] == []


def test_a_promise_parts_no_lock(ask):
    locks = {"locks": [{"job": "b", "behind": "a"}]}
    work = work_of("job,processing,due\na,2,2\nb,2,50\nc,2,50", {"M1": list("abc")}, locks)
    offers = ask("promise", work, order={"job": "new", "processing": "1", "due": ""})
    assert offers["safe"]["sequences"] == {"M1": ["a", "b", "new", "c"]}
    assert (offers["earliest"]["end"], offers["earliest"]["changes"]["late"]) == (1, ["a"])


def test_an_update_lists_what_changed(ask):
    today = COLOURS.replace("a,Red,4", "c,Red,4").replace("Blue,4", "Blue,5")
    found = ask(
        "differences", work_of(COLOURS, start=START), book=work_of(today, start=START)["book"]
    )
    assert (found["new"], found["finished"]) == (["c"], ["a"])
    assert found["changed"] == [
        {"job": "b", "field": "processing", "was": 4 * 3600, "now": 5 * 3600}
    ]


def test_a_new_export_reopens_an_added_order_and_may_lack_a_machine(ask):
    orders = "job,duration (h),due,machine\na,4,2027-01-08,A\nb,4,2027-01-08,B\n"
    edits = {
        "added": [{"job": "e", "processing": "1 h", "due": ""}],
        "changed": [{"job": "e", "status": "done"}],
        "breakdowns": [{"machine": "B", "start": "2027-01-06T08:00", "end": "2027-01-06T10:00"}],
    }
    work = work_of(orders, {"A": ["a"], "B": ["b"]}, edits, start=START)
    book = work_of(orders.replace("b,4,2027-01-08,B", "e,1,2027-01-08,A"), start=START)["book"]
    later = ask("next-day", work, book=book) | {"book": book}
    assert ask("", later)["book"]["orders"]["name"] == ["a", "e"] and later["edits"]["breakdowns"]


def test_a_changed_open_quantity_is_set_against_a_typed_one(ask):
    rows = "job,quantity,open quantity,rate (pcs/h),due\na,1000,{},50,9"
    found = ask("differences", work_of(rows.format(1000)), book=work_of(rows.format(100))["book"])
    assert {"job": "a", "field": "quantity", "was": "1000", "now": "100"} in found["changed"]


def test_a_large_export_is_sent_once(client, monkeypatch):
    rows = [f"{n},1,5,{'Open' if n < 9 else 'Finished'},{'x' * 2_000}" for n in range(10_000)]
    content = "\n".join(["job,processing,due,status,remark", *rows]).encode()
    assert len(content) > 20e6
    book = {"orders": {"name": "large.csv", "id": "unknown"}}
    assert client.post("/api/evaluate", json={"book": book}).json()["files"] == ["unknown"]
    book["orders"] |= client.post("/api/files", content=content).json()
    assert client.post("/api/evaluate", json={"book": book}).json()["cost"] == 1 + 2 + 3 + 4
    monkeypatch.setattr(guard, "MAX_FILE_BYTES", 10)
    assert client.post("/api/files", content=b"x" * 11).status_code == 413


def test_no_option_or_settings_file_makes_the_server_open_a_path(client, file):
    table = file("machines.csv", "Machine\nSecret 1\nSecret 2")
    book = work_of("job,processing,due\na,1,1", machines=str(table))["book"]
    settings = upload(f"machines = {json.dumps(str(table))}", "plant.toml")
    for each in (book, book | {"options": {}, "settings": settings}):
        answer = client.post("/api/inspect", json=each)
        assert answer.json()["understood"] and "Secret" not in answer.text


def test_a_button_follows_the_advice_of_a_message(client):
    book = work_of("job,duration,due\na,90,2027-01-04", start=START)["book"]
    reading = client.post("/api/inspect", json=book).json()
    assert "--" not in reading["error"] and reading["asks"] == ["unit"]
    assert [fix["label"] for fix in reading["fixes"]] == ["Hours", "Minutes", "Seconds"]
    fix = reading["fixes"][1]
    book["options"][fix["option"]] = fix["value"]
    assert client.post("/api/inspect", json=book).json()["understood"]["work"] == "90 min"


def test_the_hours_of_a_table_are_not_handed_on_as_decisions(client):
    orders = "Order,Duration (h),Due,Machine\nA,12,2027-01-09,M1\nB,4,2027-01-09,M2"
    stop = {"machine": "M2", "start": "2027-01-04T08:00", "end": "2027-01-04T10:00"}
    lines = upload("Machine,Closed\nM1,2027-01-05\nM2,", "lines.csv")
    book = {"orders": upload(orders), "machines": lines, "options": {"start": START}}
    saved = client.post("/api/export/json", json={"book": book, "edits": {"breakdowns": [stop]}})
    found = [(row["machine"], row.get("role")) for row in saved.json()["decisions"]]
    assert found == [("M2", None), ("M1", "from a table")]
