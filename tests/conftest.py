import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from duecourse.cli.app import run_command

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture
def benchmarks():
    """The folder of public test sets. Tests that use it are skipped where it is absent."""
    folder = os.environ.get("DUECOURSE_BENCHMARKS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("DUECOURSE_BENCHMARKS does not name the folder of public test sets")
    return Path(folder)


@pytest.fixture
def file(tmp_path):
    """Writes a file into the test's folder, and gives its path."""

    def write(name, content, encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, in the test's folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = run_command(list(map(str, arguments)))
        printed = capsys.readouterr()
        return SimpleNamespace(status=status, out=printed.out, err=printed.err)

    return run
