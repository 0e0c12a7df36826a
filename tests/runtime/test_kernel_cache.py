import errno
import os
import runpy
import subprocess
import sys
import types
from pathlib import Path

import numba
import pytest
from numba.core import event

from duecourse import InputError
from duecourse.runtime import kernel_cache
from duecourse.runtime.clock import AWAITING_KERNEL
from duecourse.runtime.precompiling import precompiling_if_needed
from duecourse.web.keeping.folder import usual_folder

TINY = """
from duecourse.runtime.compiling import kernel

@kernel
def scaled(value):
    return {factor} * value
"""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("DUECOURSE_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def fresh(tmp_path, cache, monkeypatch):
    """Installs and calls a tiny kernel as a new process would. Says whether it was cached."""

    def forget():
        kernel_cache._source_digest.cache_clear()
        kernel_cache._read_module.cache_clear()

    def call(factor=2, folder="installation", value=21):
        source = tmp_path / folder / "tiny.py"
        source.parent.mkdir(exist_ok=True)
        source.write_text(TINY.format(factor=factor))
        monkeypatch.setattr(kernel_cache, "_SOURCE_ROOT", source.parent)
        forget()
        module = types.ModuleType("tiny")
        monkeypatch.setitem(sys.modules, "tiny", module)
        vars(module).update(runpy.run_path(str(source), run_name="tiny"))
        assert module.scaled(value) == factor * value
        assert list(source.parent.iterdir()) == [source]
        return bool(module.scaled.stats.cache_hits)

    yield call
    forget()


def test_a_kernel_is_found_by_its_source_and_types_wherever_it_lies(fresh):
    assert not fresh()
    assert fresh(folder="a copy")
    assert not fresh(factor=3)
    assert not fresh(value=0.25)
    assert fresh()


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda data: data[:-99], lambda data: data[:999] + bytes(99) + data[1098:]],
)
def test_a_damaged_file_is_compiled_again_and_mended(fresh, cache, damage):
    fresh()
    (file,) = cache.glob("*/*")
    file.write_bytes(damage(file.read_bytes()))
    assert not fresh()
    assert fresh()


def test_a_full_disk_stops_nothing_and_leaves_nothing(fresh, cache, monkeypatch):
    def fill(path, _):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill)
    assert not fresh()
    assert not list(cache.glob("*/*"))


def test_an_unwritable_cache_is_done_without(fresh, cache):
    cache.write_text("not a folder")
    assert not fresh()
    assert not fresh()


def test_without_a_home_folder_the_cache_is_done_without(fresh, cli, monkeypatch):
    def unknown_user(number):
        raise KeyError(number)

    monkeypatch.setattr(pytest.importorskip("pwd"), "getpwuid", unknown_user)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    for name in ("HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME", "DUECOURSE_CACHE"):
        monkeypatch.delenv(name, raising=False)
    with precompiling_if_needed([print], processes=1):
        assert not fresh()
    refusal = cli("compile")
    assert refusal.status != 0 and "no home folder" in refusal.err
    with pytest.raises(InputError, match="no home folder"):
        usual_folder()
    assert not Path("~").exists()


def test_a_lost_hook_costs_only_the_cache(fresh, monkeypatch):
    monkeypatch.delattr(numba.core.compiler.CompileResult, "_reduce")
    assert not fresh()


def test_a_process_waits_for_the_one_that_is_compiling_its_kernel(fresh, cache):
    fresh()
    (file,) = cache.glob("*/*")
    content = file.read_bytes()
    file.unlink()

    class OtherProcess(event.Listener):
        def on_start(self, _):
            file.write_bytes(content)

        def on_end(self, _):
            pass

    with kernel_cache._sole_compiler(file), event.install_listener(AWAITING_KERNEL, OtherProcess()):
        assert fresh()


def test_a_process_that_never_finishes_is_not_waited_for(fresh, cache, monkeypatch):
    fresh()
    (file,) = cache.glob("*/*")
    file.unlink()
    monkeypatch.setattr(kernel_cache, "_LONGEST_WAIT", 0.05)
    with kernel_cache._sole_compiler(file):
        assert not fresh()
    assert fresh()


def test_each_processor_and_compiler_has_its_own_folder(monkeypatch):
    processors = [("linux", "zen4", "+avx2"), ("linux", "zen4", "-avx2"), ("linux", "m1", "")]
    names = [kernel_cache._platform_name(processor) for processor in processors]
    assert names[0].startswith(f"numba-{numba.__version__}-zen4-")
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 1)
    assert len({*names, kernel_cache._platform_name(processors[0])}) == 4


def test_the_settings_of_numba_are_never_touched(fresh, monkeypatch):
    class Watched(types.ModuleType):
        def __setattr__(self, name, value):
            assert name != "CACHE_DIR"
            super().__setattr__(name, value)

    monkeypatch.setattr(numba.config, "__class__", Watched)
    assert not fresh()


def test_the_key_follows_code_in_other_files():
    sources = {}
    kernel_cache._collect_sources("duecourse.search.single.descent", sources)
    assert {"duecourse.search.single.vectors", "duecourse.runtime.compiling"} <= sources.keys()


def test_without_the_compiler_everything_imports_and_the_search_says_why_it_cannot_run():
    program = """
import duecourse
problem = duecourse.Problem(processing=range(1, 31), due=[9] * 30)
print(duecourse.evaluate(problem, range(30)).cost > 0)
try:
    duecourse.solve(problem)
except duecourse.InputError as error:
    print(error)
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    assert printed.startswith("True") and "unset NUMBA_DISABLE_JIT" in printed
