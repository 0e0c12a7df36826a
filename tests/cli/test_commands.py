import json
import mimetypes
import queue
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import duecourse
from duecourse.cli.app import with_wildcards_expanded


def test_generate_convert_and_solve(cli):
    assert cli("generate", "--jobs", 8, "--tau", 0.6, "--seed", 3, "-o", "a.instance").status == 0
    assert cli("convert", "a.instance", "a.json").status == 0
    one, two = (json.loads(cli("solve", name, "--json").out) for name in ("a.instance", "a.json"))
    assert (one["format"], one["status"], one["cost"]) == (1, "optimal", two["cost"])
    assert sorted(one["sequence"]) == list("01234567")
    assert {"job", "setup", "start", "end", "due", "tardiness", "cost"} <= one["jobs"][0].keys()


def test_lists_and_version(cli):
    assert "merkle-middendorf" in cli("algorithms").out
    assert "q0" in cli("algorithms", "acs").out
    assert duecourse.__version__ in cli("--version").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "nothing.csv"], "nothing.csv: cannot be read"),
        (["solve", "p.json", "-o", "./p.json"], "never overwritten"),
        (["convert", "p.json", "p.json"], "never overwritten"),
        (["solve", "p.json", "-o", "plan.pdf"], "must end in"),
        (["solve", "p.json", "-o", "no/plan.csv"], "does not exist"),
        (["solve", "p.json", "--param", "ants"], "KEY=VALUE"),
        (["solve", "p.json", "--start", "2027-01-04"], "--start does not apply"),
        (["solve", "p.json", "--instance", "2"], "holds 1 to 1"),
        (["solve", "p.json", "--time-limit", "x"], "--time-limit"),
        (["generate", "--tf", "0.2", "--eta", "1"], "another recipe"),
    ],
)
def test_bad_usage_exits_with_2(arguments, message, cli, file):
    problem = file("p.json", '{"processing": [1], "due": [1]}')
    done = cli(*arguments)
    assert (done.status, done.out) == (2, "")
    assert message in done.err
    assert "processing" in problem.read_text()


def test_help_loads_nothing_heavy():
    program = "import sys; from duecourse.cli.app import run_command; run_command(['--help']); "
    program += "assert not {'numpy', 'numba', 'rich'} & sys.modules.keys()"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 0


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_request_to_stop_keeps_the_best_plan_even_while_compiling(
    name, cli, monkeypatch, tmp_path
):
    number = getattr(signal, name)
    cli("generate", "--jobs", 200, "p.json")
    monkeypatch.setenv("DUECOURSE_CACHE", str(tmp_path / "cache"))
    command = [sys.executable, "-m", "duecourse", "solve", "p.json", "--json", "-o", "plan.csv"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as process:
        assert "Compiling" in process.stderr.readline()
        for _ in range(2):  # as `timeout` does
            process.send_signal(number)
            time.sleep(0.02)
        printed, _ = process.communicate(timeout=60)
    assert process.returncode == 130
    assert len(json.loads(printed)["sequence"]) == 200
    assert len(Path("plan.csv").read_text().splitlines()) == 201


def test_wildcards_are_expanded_for_windows(cli, file):
    for name in ("b[1].txt", "a[1].txt", "c.csv"):
        file(name, "")
    arguments = ["bench", "?[1].txt", "*.csv", "no*", "x[1]"]
    assert with_wildcards_expanded(arguments) == [
        "bench",
        "a[1].txt",
        "b[1].txt",
        "c.csv",
        "no*",
        "x[1]",
    ]


def test_serve_does_not_wait_for_the_browser(cli, monkeypatch):
    serving, seen = threading.Event(), queue.SimpleQueue()
    monkeypatch.setattr("webbrowser.open", lambda _: seen.put(serving.wait(5)))
    monkeypatch.setattr("duecourse.web.server.run_server", lambda *_: serving.set())
    assert cli("serve", "--port", 0, "--data", "plans").status == 0
    assert seen.get(timeout=10)


def test_scripts_are_served_as_scripts_whatever_the_system_calls_them():
    from fastapi.testclient import TestClient

    from duecourse.web.server import create_app

    mimetypes.add_type("text/plain", ".js")
    answer = TestClient(create_app(), base_url="http://127.0.0.1").get("/static/main.js")
    assert answer.headers["content-type"].startswith("text/javascript")
