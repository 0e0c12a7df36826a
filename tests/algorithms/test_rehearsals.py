import os
import subprocess
import sys
import time
from functools import partial

import pytest
from numba.core import event

from duecourse.runtime import precompiling
from duecourse.runtime.clock import AWAITING_KERNEL

# In a process of its own, where no other test has called a kernel.
SURVEY = """
import importlib, pkgutil, duecourse
from duecourse.algorithms.rehearsals import ALL_REHEARSALS
from duecourse.model.generate import potts_van_wassenhove, random_plant
from duecourse.runtime.kernel_cache import KernelCache

kernels = {}
for module in pkgutil.walk_packages(duecourse.__path__, "duecourse."):
    if module.name.split(".")[1] not in ("__main__", "bench", "cli", "formats", "report", "web"):
        for value in vars(importlib.import_module(module.name)).values():
            if isinstance(getattr(value, "_cache", None), KernelCache):
                kernels[f"{value.__module__}.{value.__name__}"] = value

for rehearsal in ALL_REHEARSALS:
    rehearsal()
rehearsed = {name: len(kernel.signatures) for name, kernel in kernels.items()}
assert len(kernels) > 20
for jobs, machines in ((8, 1), (40, 1), (700, 1), (8, 2), (40, 3)):
    for recipe in (potts_van_wassenhove, random_plant):
        duecourse.solve(recipe(jobs, machines=machines), "exact", time_limit=0.2, threads=1)
for name, kernel in kernels.items():
    # One that another kernel calls is part of that one's file.
    is_called = any(kernel.__name__ in each.py_func.__code__.co_names for each in kernels.values())
    if len(kernel.signatures) > rehearsed[name] or not (rehearsed[name] or is_called):
        print(name)
"""


def test_the_rehearsals_call_every_kernel_with_the_types_of_real_runs():
    forgotten = subprocess.check_output([sys.executable, "-c", SURVEY], text=True).split()
    assert forgotten == [], "add a rehearsal for these to algorithms/rehearsals.py"


def eventually(condition):
    until = time.monotonic() + 60
    while not condition() and time.monotonic() < until:
        time.sleep(0.01)
    return condition()


def test_other_processes_start_only_when_a_kernel_is_missing(tmp_path):
    marks = [tmp_path / name for name in "abc"]
    with precompiling.precompiling_if_needed([mark.touch for mark in marks], 2):
        (precompiler,) = precompiling._on_call
        assert not precompiler._processes
        with event.trigger_event(AWAITING_KERNEL):
            assert eventually(lambda: all(mark.exists() for mark in marks))
    assert len(precompiler._processes) == 2


def test_no_process_outlives_its_block_and_a_failed_one_does_no_harm(tmp_path):
    mark = tmp_path / "mark"
    rehearsals = [partial(time.sleep, 600), mark.touch, partial(int, "fails")]
    precompiler = precompiling.Precompiler(rehearsals, 2)
    precompiler.start()
    assert eventually(mark.exists)
    precompiler.stop()
    assert [process.returncode is None for process in precompiler._processes] == [False, False]


def test_a_script_without_a_main_guard_runs_once_whatever_lies_beside_it(tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work" / "pickle.py").write_text("raise SystemExit")
    (script := tmp_path / "script.py").write_text(
        "import pathlib, time\n"
        "from duecourse.runtime.precompiling import precompiling\n"
        "print('runs', file=open('log', 'a'), flush=True)\n"
        "with precompiling([pathlib.Path('mark').touch], 1):\n"
        "    while not pathlib.Path('mark').exists():\n"
        "        time.sleep(0.01)\n"
    )
    subprocess.run([sys.executable, script], cwd=tmp_path / "work", check=True, timeout=60)
    assert (tmp_path / "work" / "log").read_text() == "runs\n"


@pytest.mark.parametrize("executable", ["/opt/planner/bin/planner", "", None])
def test_a_program_that_embeds_python_is_not_started_again(executable, monkeypatch):
    monkeypatch.setattr(sys, "executable", executable)
    precompiler = precompiling.Precompiler([os.getpid], 1)
    precompiler.start()
    assert not precompiler._processes


def test_the_command_compiles_or_says_why_it_cannot(cli, file, monkeypatch):
    assert "The search is compiled" in cli("compile").out
    monkeypatch.setenv("DUECOURSE_CACHE", str(file("taken", "not a folder")))
    refused = cli("compile")
    assert refused.status == 2 and "Set DUECOURSE_CACHE" in refused.err
