"""Real Dask processes, on loopback only."""

import json
import subprocess
import sys
import time
import warnings
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest

from duecourse import InputError, InputWarning, read, solve, write
from duecourse.bench import cluster
from duecourse.model.generate import lee_bhaskaran_pinedo

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Dask:
    def __init__(self, folder):
        self.processes = []
        contact = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", contact)
        deadline = time.monotonic() + 60
        while not (contact.exists() and contact.read_text().endswith("}")):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        self.address = json.loads(contact.read_text())["address"]

    def worker(self, installed=True, prelude=""):
        options = (self.address, "--nthreads", "1", "--no-nanny")
        return self._start("worker", *options, installed=installed, prelude=prelude)

    def _start(self, kind, *options, installed=False, prelude=""):
        program = prelude if installed else "import sys; sys.modules['duecourse'] = None; "
        program += f"from distributed.cli.dask_{kind} import main; main()"
        command = [sys.executable, "-c", program, *options, *LOOPBACK]
        self.processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL))
        return self.processes[-1]


@pytest.fixture
def dask(tmp_path, monkeypatch):
    """A scheduler that lacks duecourse, and has no worker yet."""
    monkeypatch.chdir(tmp_path)
    write(lee_bhaskaran_pinedo(12), "p.json")
    started = Dask(tmp_path)
    yield started
    for process in started.processes:
        process.kill()
        process.wait()


def test_solve_and_bench_give_what_they_give_locally(cli, dask):
    dask.worker()
    options = ["--algorithm", "tabu", "--iterations", 2, "--scheduler", dask.address, "--seeds", 4]
    costs = [solve(read("p.json"), "tabu", iterations=2, seed=seed).cost for seed in range(4)]
    assert json.loads(cli("solve", "p.json", "--json", *options).out)["cost"] == min(costs)
    assert cli("bench", "p.json", "-o", "runs", *options).status == 0
    runs = map(json.loads, Path("runs/runs.jsonl").read_text().splitlines())
    assert sorted((run["seed"], run["cost"]) for run in runs) == list(enumerate(costs))


def test_a_lost_worker_is_waited_for_aloud_and_its_ended_runs_are_not_made_again(dask, monkeypatch):
    def note(number):
        Path(f"{number}-{time.time_ns()}.made").touch()
        time.sleep(0.3)
        return number

    def replace_worker(message, *_):
        said.append(str(message))
        dask.worker()

    said, first = [], dask.worker()
    with cluster._connected(dask.address) as connected, warnings.catch_warnings():
        connected._client.wait_for_workers(1, timeout=60)
        warnings.filterwarnings("always", category=InputWarning)
        warnings.showwarning = replace_worker
        answers = connected.answers([partial(note, number) for number in range(6)])
        early = [next(answers) for _ in range(3)]
        first.kill()
        assert sorted([*early, *answers]) == list(range(6))
    assert len(said) == 1 and "no worker is ready" in said[0]
    assert [len(list(Path().glob(f"{number}-*.made"))) for number in early] == [1, 1, 1]


@pytest.mark.filterwarnings("ignore:no worker")
def test_a_worker_without_duecourse_is_named(dask):
    dask.worker(installed=False)
    with pytest.raises(InputError, match=r"worker at tcp://127.0.0.1:\d+ lacks duecourse"):
        cluster.solve_on_cluster(dask.address, read("p.json"), 0, None, {"threads": 1})


def test_a_scheduler_on_another_python_is_named(dask, monkeypatch):
    later = SimpleNamespace(version_info=SimpleNamespace(major=3, minor=99))
    monkeypatch.setattr(cluster, "sys", later)
    with pytest.raises(
        InputError, match=r"scheduler at \S+ runs Python 3.\d+, and this is .* 3.99"
    ):
        cluster.solve_on_cluster(dask.address, read("p.json"), 0, None, {"threads": 1})


@pytest.mark.filterwarnings("ignore:no worker")
def test_a_worker_on_another_python_is_named(dask):
    dask.worker(
        prelude="import distributed.versions as v; host = v.get_system_info(); "
        "v.get_system_info = lambda: host | {'python': '3.99.0.final.0'}; "
    )
    with pytest.raises(InputError, match=r"worker at \S+ runs Python 3.99, and this is"):
        cluster.solve_on_cluster(dask.address, read("p.json"), 0, None, {"threads": 1})


def test_losing_the_scheduler_keeps_the_seeds_that_have_ended(cli, dask, monkeypatch):
    def lose_scheduler(*_):
        dask.scheduler.kill()

    dask.worker()
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 3)
    monkeypatch.setattr(cluster._Cluster, "_check_version", lose_scheduler)
    options = ["--algorithm", "tabu", "--time-limit", 0.5, "--seeds", 50]
    done = cli("solve", "p.json", "--json", "--scheduler", dask.address, *options)
    assert (done.status, len(json.loads(done.out)["sequence"])) == (0, 12)
    assert "seeds that had ended" in done.err
