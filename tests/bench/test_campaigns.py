import csv
import json
import shutil
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from duecourse import InputError, Problem, evaluate, read, solve, write
from duecourse.algorithms.papers.jafari import FORMER_DEFAULTS
from duecourse.bench import processes, store
from duecourse.bench.cases import load_cases, measured_group
from duecourse.bench.significance import wilcoxon
from duecourse.model.generate import lee_bhaskaran_pinedo

SAVED = Path(__file__).with_name("saved")
SLOW = [
    "bench",
    "problems",
    "-o",
    "runs",
    "--algorithm",
    "tabu",
    "--time-limit",
    "0.15",
    "--seeds",
    "6",
]


@pytest.fixture
def problems(tmp_path):
    (tmp_path / "problems").mkdir()
    for seed in range(3):
        write(lee_bhaskaran_pinedo(12, seed=seed), tmp_path / f"problems/p{seed}.instance")
    return tmp_path / "problems"


def saved_runs():
    path = Path("runs/runs.jsonl")
    return [json.loads(line) for line in path.read_text().split("\n")[:-1]] if path.exists() else []


def wait_for_runs(count):
    deadline = time.monotonic() + 120
    while len(saved_runs()) < count:
        assert time.monotonic() < deadline
        time.sleep(0.02)


def assert_each_run_once(count):
    assert (
        len(saved_runs()) == len({(run["problem"], run["seed"]) for run in saved_runs()}) == count
    )


def test_a_grid_is_run_and_reported(cli, problems, file):
    optima = [solve(read(problems / f"p{seed}.instance")).cost for seed in range(3)]
    file(
        "best.csv",
        "instance,best,class\n" + "".join(f"p{n},{c},small\n" for n, c in enumerate(optima)),
    )
    done = cli(
        "bench",
        problems,
        "-o",
        "runs",
        "--algorithm",
        "acs,edd",
        "--param",
        "q0=0,0.9",
        "--iterations",
        20,
        "--seeds",
        2,
        "--reference",
        "best.csv",
    )
    assert done.status == 0
    assert "Friedman" in done.out
    assert done.out.count("Wilcoxon") == 3
    rows = {
        row["contender"]: row
        for row in csv.DictReader(Path("runs/summary.csv").read_text().splitlines())
    }
    assert list(rows) == ["acs q0=0", "acs q0=0.9", "edd"]
    gaps = [
        solve(read(problems / f"p{n}.instance"), "edd").cost / best - 1
        for n, best in enumerate(optima)
    ]
    assert float(rows["edd"]["mean gap %"]) == pytest.approx(100 * sum(gaps) / 3, abs=1e-4)
    assert (rows["edd"]["class"], rows["edd"]["reached"]) == ("small", "0")
    assert {"convergence.png", "time_to_target.png"} <= {
        path.name for path in Path("runs").iterdir()
    }


def test_resumes_after_a_kill_and_refuses_other_settings(cli, problems):
    with subprocess.Popen([sys.executable, "-m", "duecourse", *SLOW, "--workers", "1"]) as process:
        wait_for_runs(3)
        assert "another campaign is running" in cli(*SLOW).err
        process.kill()
    before = saved_runs()
    with Path("runs/runs.jsonl").open("a") as torn:
        torn.write('{"contender": "ta')
    assert cli(*SLOW).status == 0
    assert saved_runs()[: len(before)] == before
    assert_each_run_once(18)
    assert "tabu had time_limit 0.15" in cli(*SLOW, "--time-limit", 1).err
    assert "other settings" in cli(*SLOW, "--param", "tenure=5").err
    write(lee_bhaskaran_pinedo(12, seed=9), problems / "p0.instance")
    assert "p0 was another problem" in cli(*SLOW).err


def test_a_campaign_of_format_1_still_opens(cli):
    shutil.copytree(SAVED / "campaign-1", "runs")
    done = cli("bench", SAVED / "problem.json", "-o", "runs", "--algorithm", "edd")
    assert (done.status, "1 of 1 runs done" in done.err) == (0, True)


def test_a_campaign_of_format_2_still_opens(cli, monkeypatch):
    shutil.copytree(SAVED / "campaign-2", "runs")
    monkeypatch.setattr(store, "__version__", "9.0")
    plant = SAVED.parents[1] / "formats/saved/problem-2.json"
    done = cli("bench", plant, "-o", "runs", "--time-limit", 1)
    assert (done.status, "1 of 1 runs done" in done.err) == (0, True)
    assert ",30.5,30.5,optimal," in Path("runs/runs.csv").read_text()


def test_a_campaign_of_the_first_population_goes_on_with_its_settings(cli):
    shutil.copytree(SAVED / "population-1", "runs")
    problem = lee_bhaskaran_pinedo(30)
    write(problem, "problem.json")
    command = ["bench", "problem.json", "-o", "runs", "--algorithm", "population"]
    for seeds in (2, 3):
        assert cli(*command, "--iterations", 9, "--seeds", seeds).status == 0
    assert [run["cost"] for run in saved_runs()] == [
        solve(problem, "population", iterations=9, seed=seed, params=FORMER_DEFAULTS).cost
        for seed in range(3)
    ]


def test_bare_references_go_by_order(problems, file):
    assert [
        case.reference for case in load_cases([problems], [file("best.txt", " 5\n 6\n7\n\n")])
    ] == [5, 6, 7]
    with pytest.raises(InputError, match="2 reference values for 3 problems"):
        load_cases([problems], [file("best.txt", "5 6")])


def test_a_campaign_records_its_versions_and_warns_of_another(cli, monkeypatch):
    shutil.copytree(SAVED / "campaign-1", "runs")
    monkeypatch.setattr(store, "__version__", "9.0")
    for seeds, versions in ((1, ["0.1.0"]), (2, ["0.1.0", "9.0"])):
        done = cli(
            "bench", SAVED / "problem.json", "-o", "runs", "--algorithm", "edd", "--seeds", seeds
        )
        assert (done.status, "runs of duecourse 0.1.0, and this is 9.0" in done.err) == (0, True)
        assert json.loads(Path("runs/campaign.json").read_text())["versions"] == versions


def test_ties_do_not_make_five_wins_significant():
    assert wilcoxon(np.array([0.0] * 115 + [1, 2, 3, 4, 5])) == pytest.approx(2 / 2**5)
    assert wilcoxon(np.zeros(9)) == 1


def test_on_windows_the_pool_keeps_to_its_limit(monkeypatch):
    def pool(workers, *_, **__):
        raise OverflowError(workers)

    monkeypatch.setattr(processes, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(processes, "ProcessPoolExecutor", pool)
    with pytest.raises(OverflowError, match="61"):
        next(processes.in_processes([None] * 99, 64))


def test_runs_on_several_machines_keep_their_plans_at_format_2(cli, problems, file):
    command = ["bench", problems, "-o", "runs", "--algorithm", "edd", "--workers", 1]
    for version in (1, 2):
        assert cli(*command).status == 0
        assert json.loads(Path("runs/campaign.json").read_text())["format"] == version
        plant = file("problems/plant.txt", "3 2\n4 3 1\n2 1 5\n6 9 1\n")
    *alone, shared = saved_runs()
    assert evaluate(read(plant), shared["sequences"]).cost == shared["cost"] == 6
    assert not any("sequences" in run for run in alone)


def test_classes_count_the_machines():
    alone, shared = Problem([10] * 8, [20] * 8), Problem([[10, 10, None]] * 8, [20] * 8)
    assert (measured_group(alone), measured_group(shared)) == ("n=8 tight", "n=8 m=3 loose")


def test_the_public_sets_for_several_machines_have_their_references(benchmarks):
    folders = [benchmarks / "pessoa", benchmarks / "plants"]
    cases = load_cases(folders, [folder / "reference.csv" for folder in folders])
    assert sum(case.reference is not None for case in cases) == 155


def test_an_algorithm_that_cannot_plan_a_problem_is_refused_before_any_run(cli, problems, file):
    file("problems/plant.txt", "1 2\n4 3 1\n")
    done = cli("bench", problems, "-o", "runs", "--algorithm", "edd,acs")
    assert (done.status, "plant: acs plans one machine" in done.err) == (2, True)
    assert not Path("runs").exists()


def test_a_campaign_opens_although_its_version_had_other_defaults(cli, monkeypatch):
    shutil.copytree(SAVED / "campaign-1", "runs")
    path = Path("runs/campaign.json")
    path.write_text(path.read_text().replace('"params": {}', '"params": {"retired": 3}'))
    monkeypatch.setattr(store, "__version__", "9.0")
    command = ["bench", SAVED / "problem.json", "-o", "runs", "--algorithm", "edd"]
    assert cli(*command).status == 0
    assert '"retired": 3' in path.read_text()
    assert "edd had time_limit None" in cli(*command, "--time-limit", 1).err
    path.write_text('{"contenders": 5}')
    assert "not a campaign's settings" in cli(*command).err
