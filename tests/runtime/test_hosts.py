"""The library inside other programs. Each runs in a process group that is ended if it hangs."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from duecourse import solve
from duecourse.model.generate import lee_bhaskaran_pinedo

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and process groups")

PATIENCE = 120  # seconds, for programs that need a few

HARD = """
from duecourse.model.generate import lee_bhaskaran_pinedo
hard = lee_bhaskaran_pinedo(200)
"""

# Another thread is in the middle of importing Numba once `is_busy` is set.
SLOW_IMPORT = """
import sys, threading, time
is_busy = threading.Event()

class SlowDisk:
    def find_spec(self, name, *_):
        if name.startswith("numba.") and not is_busy.is_set():
            is_busy.set()
            time.sleep(1)

sys.meta_path.insert(0, SlowDisk())
"""

SOLVE_IN_A_CHILD = """
import os
if os.fork() == 0:
    print(duecourse.solve(hard, time_limit=0.2).status, flush=True)
    os._exit(0)
os.wait()
print(duecourse.solve(hard, time_limit=0.2).status)
"""


def printed_by(*parts, **environment):
    with subprocess.Popen(
        [sys.executable, "-c", "\n".join(parts)],
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | environment,
        start_new_session=True,
    ) as program:
        try:
            printed, _ = program.communicate(timeout=PATIENCE)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(program.pid, signal.SIGKILL)
    assert program.returncode == 0
    return printed.split()


@pytest.fixture(scope="module", autouse=True)
def compiled():
    solve(lee_bhaskaran_pinedo(200), time_limit=1, threads=2)


@pytest.mark.parametrize("other", ["duecourse.replan", "__import__('numba')"])
def test_a_first_call_may_meet_another_thread_s_import(other):
    program = f"""
import duecourse
from concurrent.futures import ThreadPoolExecutor
other = ThreadPoolExecutor().submit(lambda: {other})
is_busy.wait()
print(duecourse.solve(hard, "edd").status, bool(other.result()))
"""
    assert printed_by(SLOW_IMPORT, HARD, program) == ["feasible", "True"]


def test_a_fork_may_meet_another_thread_s_first_call():
    program = """
import duecourse
import logging  # which takes a lock of its own for a fork
threading.Thread(target=duecourse.solve, args=[hard, "edd"]).start()
is_busy.wait()
"""
    assert printed_by(SLOW_IMPORT, HARD, program, SOLVE_IN_A_CHILD) == ["feasible"] * 2


def test_a_fork_may_meet_the_thread_that_a_stopped_solve_left_loading():
    program = """
import threading, time
import duecourse
from duecourse.runtime.kernel_cache import KernelCache
load, is_loading = KernelCache.load_overload, threading.Event()

def load_slowly(*arguments):
    if not is_loading.is_set():
        is_loading.set()
        time.sleep(2)
    return load(*arguments)

def stop(_):
    if is_loading.is_set():
        raise StopIteration

KernelCache.load_overload = load_slowly
duecourse.solve(hard, on_progress=stop)
"""
    assert printed_by(HARD, program, SOLVE_IN_A_CHILD) == ["feasible"] * 2


def test_a_fork_may_meet_a_thread_that_fills_a_cached_property():
    program = """
import duecourse, os, sys, threading
is_inside, has_forked = threading.Event(), threading.Event()

def pause_inside(frame, *_):
    if frame.f_code.co_qualname == "Schedule.jobs":
        is_inside.set()
        has_forked.wait()

def jobs():
    return duecourse.evaluate(hard, range(200)).jobs

threading.setprofile(pause_inside)
threading.Thread(target=jobs).start()
is_inside.wait()
if os.fork() == 0:
    print(len(jobs()), flush=True)
    os._exit(0)
has_forked.set()
os.wait()
"""
    assert printed_by(HARD, program) == ["200"]


@pytest.mark.parametrize(
    "before", ["", "import duecourse; duecourse.replan"], ids=["first", "late"]
)
def test_under_gevent_time_limits_hold_and_other_greenlets_run(before):
    pytest.importorskip("gevent")
    patch = "import gevent.monkey; gevent.monkey.patch_all()"
    program = """
import duecourse, sys
sys.setswitchinterval(1e-5)  # so that threads meet at the locks
runs = [gevent.spawn(duecourse.solve, hard, time_limit=0.5, threads=n) for n in (1, 2, 3)]
turns = 0
while not all(run.ready() for run in runs):
    gevent.sleep(0.001)
    turns += 1
print(turns > 5, *(run.get().status for run in runs))
"""
    assert printed_by(before, patch, HARD, program) == ["True", *["feasible"] * 3]
