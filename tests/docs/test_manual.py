"""Plays each page of the manual from top to bottom, and runs the examples.

A page starts in a folder that holds a copy of examples/. The `duecourse` commands of its `sh`
blocks must succeed, and its `python` blocks share one namespace. A comment before a block changes
that: `<!-- not run: REASON -->` only checks its syntax, and `<!-- file: NAME -->` saves it.
Of `serve`, and of a command with a shell variable, only the options are checked.
"""

import re
import runpy
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
import typer

from duecourse.cli.app import app
from duecourse.runtime import limits
from tests.docs.pages import blocks_of, commands_of

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
EXAMPLES = sorted(ROOT.glob("examples/*.py"))
LONGEST_SEARCH = 0.2


@pytest.fixture(autouse=True)
def hurried_reader(cli, monkeypatch):
    def shortened(*arguments):
        asked = checked_limits(*arguments)
        return replace(asked, time_limit=min(asked.time_limit or LONGEST_SEARCH, LONGEST_SEARCH))

    checked_limits = limits.checked_limits
    monkeypatch.setattr(limits, "checked_limits", shortened)
    shutil.copytree(ROOT / "examples", "examples")


def play(page, cli):
    namespace = {"__name__": "__main__"}
    for block in blocks_of(page.read_text("utf-8")):
        if block.file:
            Path(block.file).write_text(block.text, "utf-8")
        elif block.language == "python":
            code = compile("\n" * (block.line - 1) + block.text, page, "exec")
            if not block.excuse:
                exec(code, namespace)
        elif block.language == "sh":
            for arguments, output in commands_of(block.text):
                if block.excuse or arguments[0] == "serve" or "$" in "".join(arguments):
                    check_options(*arguments)
                    continue
                done = cli(*arguments)
                assert done.status == 0, f"{page.name}:{block.line}: {arguments}\n{done.err}"
                if output:
                    Path(output).write_text(done.out, "utf-8")


def check_options(name, *arguments):
    command = typer.main.get_command(app).commands[name]
    known = {flag for option in command.params for flag in option.opts + option.secondary_opts}
    used = {word.partition("=")[0] for word in arguments if re.match(r"--?[a-z]", word)}
    assert used <= known


@pytest.mark.filterwarnings("ignore::duecourse.InputWarning")  # a page may show doubtful input
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_page_can_be_followed(page, cli):
    play(page, cli)


@pytest.mark.parametrize("script", EXAMPLES, ids=lambda script: script.stem)
def test_an_example_runs(script, capsys):
    runpy.run_path(str(script), run_name="__main__")
    assert "cost" in capsys.readouterr().out.lower()


@pytest.mark.parametrize(
    "block",
    [
        "```sh\npip install . && \\\n  duecourse solve gone.csv  # a comment\n```",
        "<!-- not run: slow -->\n```sh\nduecourse solve gone.csv --retired 1\n```",
        "1. A step:\n\n   ```python\n   assert False\n   ```",
    ],
)
def test_a_stale_page_fails(block, cli, file):
    with pytest.raises(AssertionError):
        play(file("page.md", block), cli)
