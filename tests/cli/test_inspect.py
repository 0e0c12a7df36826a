import json
import shlex
from pathlib import Path

import pytest

from duecourse.cli import inspecting

ORDERS = 'Order,Duration,Due,Gép,Priority\nA,1,2027-01-05,12" line,1\nB,2,2027-01-05,12" line,2\n'
ORDERS += "C,1,2027-01-05,Saw,1\nD,2,2027-01-05,Saw,2"
KNOWN = ["--start", "2027-01-04 06:00", "--unit", "h"]


@pytest.fixture
def typing(monkeypatch, file):
    """Types these answers on a terminal, and then ends the input."""
    file("orders.csv", ORDERS)

    def answer(*lines):
        left = list(lines)

        def read_line(prompt):
            if not left:
                raise EOFError
            return left.pop(0)

        monkeypatch.setattr(inspecting, "_on_terminal", lambda: True)
        monkeypatch.setattr("builtins.input", read_line)

    return answer


def test_it_shows_columns_orders_and_questions(cli, file):
    done = cli("inspect", file("orders.csv", ORDERS), *KNOWN)
    lines = [" ".join(line.split()) for line in done.out.splitlines()]
    assert done.status == 0
    assert {"B Duration processing 1 | 2", 'D Gép carried 12" line | Saw'} <= {*lines}
    assert any(line.startswith("B 2 ") and "2027-01-05" in line for line in lines)
    assert 'If it gives the machine: --column machine="Gép"' in lines


def test_a_book_that_is_refused_is_still_shown(cli, file):
    done = cli("inspect", file("orders.csv", ORDERS), "--json")
    found = json.loads(done.out)
    assert (done.status, found["readable"], found["questions"][0]["code"]) == (2, False, "no-start")
    assert found["tables"][0]["columns"][2]["roles"] == ["due"]


def test_each_fix_can_be_typed_as_it_is_printed(cli, file):
    file("orders.csv", 'Order,Hours,Due,Machine\nA,1,9,Saw\nB,1,9,"12"" $line"')
    command = ["inspect", "orders.csv", "--machines", "Saw,Kiln", "--json"]
    fix = json.loads(cli(*command).out)["questions"][0]["fixes"][0]
    assert json.loads(cli(*command, *shlex.split(fix["command"])).out)["count"] == 1


def test_on_a_terminal_each_question_is_asked_once(cli, typing):
    typing("2", "soon", "2", "2027-01-04 06:00", "7", "1", "1", "3", "")
    asked = cli("inspect", "orders.csv")
    assert asked.status == 0 and '--settings plant.toml --start "2027-01-04 06:00"' in asked.err
    done = cli("solve", "orders.csv", "--settings", "plant.toml", *KNOWN[:2], "--strict", "--json")
    assert (done.status, "Warning" in done.err) == (0, False)
    assert {job["machine"] for job in json.loads(done.out)["jobs"]} == {'12" line', "Saw"}


def test_a_skipped_question_stays_open_and_no_file_is_replaced_unasked(cli, typing, file):
    file("plant.toml", "mine")
    typing("1", "", "", "n", "other.toml")
    cli("inspect", "orders.csv", *KNOWN)
    assert Path("plant.toml").read_text() == "mine"
    done = cli("evaluate", "orders.csv", "--settings", "other.toml", *KNOWN[:2], "--strict")
    assert (done.status, done.out) == (2, "")
    assert "'Priority'" in done.err and "Gép" not in done.err


def test_doubts_come_last(cli, file):
    done = cli("evaluate", file("orders.csv", ORDERS), *KNOWN, "-o", "plan.csv")
    starts = [line.split()[0] for line in done.err.splitlines()]
    assert starts == ["Read", "Wrote", "Warning:", "Warning:", "`duecourse"]
