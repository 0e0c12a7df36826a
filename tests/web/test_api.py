import re
import subprocess
import sys
from base64 import b64encode

import httpx
import pytest

from duecourse.web import solves


def book(text, name="orders.csv", **options):
    return {"orders": {"name": name, "data": b64encode(text.encode()).decode()}, "options": options}


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "evil.example"},
        {"Host": "localhost.example"},
        {"Origin": "http://evil.example"},
        {"Origin": "http://127.0.0.1:9"},
        {"Origin": "null"},
    ],
)
def test_foreign_hosts_and_origins_are_refused(client, headers):
    assert client.get("/", headers=headers).status_code == 403
    assert client.get("/", headers={"Origin": "http://127.0.0.1:8000"}).status_code == 200


def test_limits(client):
    assert client.post("/api/inspect", content=b" " * 6 * 2**20).status_code == 413
    assert client.post("/api/inspect", content=iter([b"{}"])).status_code == 411
    work = {"book": book("job,processing,due\na,1,1")}
    assert client.post("/api/solves", json=work | {"time_limit": 301}).status_code == 422
    many = book("processing,due\n" + "1,1\n" * 5001)
    assert "5,000" in client.post("/api/evaluate", json={"book": many}).json()["error"]


def test_a_named_path_is_never_read(client, file):
    secret = file("secret.csv", "job,processing,due\nsecret,1,1")
    assert "empty" in client.post("/api/inspect", json=book("", name=str(secret))).json()["error"]
    assert (
        client.post(
            "/api/inspect", json=book("processing,due\n1,1", setups=str(secret))
        ).status_code
        == 422
    )


def test_edits_change_only_what_they_name(client):
    orders = "job,duration (h),due\na,24,2027-01-04 00:00\nb,1,2027-01-05 00:00\nTotal,25,"
    edits = {
        "added": [
            {"job": "rush", "processing": "90 min", "due": "2027-01-04 01:00", "weight": "2"}
        ],
        "changed": [{"job": "b", "due": "2027-01-04 12:00"}],
    }
    work = {"book": book(orders, start="2027-01-04"), "edits": edits, "sequence": ["a", "b"]}
    plan = client.post("/api/evaluate", json=work).json()
    assert (plan["sequence"], plan["cost"]) == (["rush", "a", "b"], 2 * 0.5 + 1.5 + 14.5)


def test_a_bound_holds_only_for_its_problem(client):
    work = {"book": book("job,processing,due\na,2,1\nb,1,1")}
    key = client.post("/api/solves", json=work).json()["id"]
    while not (answer := client.get(f"/api/solves/{key}").json())["done"]:
        pass
    work |= {name: answer["plan"][name] for name in ("sequence", "search")}
    assert client.post("/api/evaluate", json=work).json()["status"] == "optimal"
    work["edits"] = {"changed": [{"job": "a", "weight": "0.5"}]}
    assert client.post("/api/evaluate", json=work).json()["lower_bound"] == 0


def test_solves_are_capped_and_end_when_abandoned(client, monkeypatch):
    work = {"book": client.get("/api/example").json(), "time_limit": 300}
    answers = [client.post("/api/solves", json=work) for _ in range(solves.MAX_RUNNING + 1)]
    assert [answer.status_code for answer in answers] == [201] * solves.MAX_RUNNING + [429]
    monkeypatch.setattr(solves, "ABANDONED_SECONDS", 0)
    for answer in answers[:-1]:
        assert client.app.state.solves.get(answer.json()["id"]).finished.wait(60)


def test_the_command_serves_the_page_until_it_is_ended(tmp_path):
    command = [sys.executable, "-m", "duecourse", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(
        [*command, "--data", tmp_path], stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            address = re.search(r"http://\S+", server.stderr.readline())[0]
            script = httpx.get(f"{address}static/main.js", timeout=60, trust_env=False)
        finally:
            server.terminate()
        assert script.headers["content-type"].startswith("text/javascript")
        assert "Traceback" not in server.stderr.read()


def test_a_plan_comes_ready_to_show_unless_it_is_to_be_brief(client):
    orders = "job,duration (h),due,deadline\na,30,2027-01-04,2027-01-04\n<b>,1,2027-01-06 12:00,"
    work = {"book": book(orders, start="2027-01-04"), "edits": {"pinned": ["a"]}}
    plan = client.post("/api/evaluate", json=work).json()
    assert (plan["pinned"], plan["missed"]) == (1, ["a by 6 h"])
    assert (plan["figures"]["cost"], plan["figures"]["orders"]) == ("6", "of 2")
    assert plan["columns"][4] == {"heading": "Due", "number": False}
    times = ["Mon 2027-01-04 00:00", "Tue 2027-01-05 06:00", "Mon 2027-01-04 24:00"]
    assert plan["jobs"][0] == {
        **{"index": 0, "late": True, "missed": True, "due": "2027-01-04", "weight": "1"},
        "cells": ["a", "0", *times, "6", "6", "1", "6"],
    }
    assert 'data-job="1"' in plan["gantt"] and "<b>" not in plan["gantt"]
    assert ".gantt-lane" in client.get("/report.css").text
    brief = client.post("/api/evaluate?brief=true", json=work).json()
    assert set(brief) == {"cost", "lower_bound", "status", "sequence", "sequences", "search"}
