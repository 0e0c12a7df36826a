"""The manual's links lead somewhere, and it names every command and option."""

import re
from pathlib import Path

import pytest
import typer

import duecourse
from duecourse.cli.app import app

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def prose_of(page):
    return re.sub(r"(?ms)^ *```.*?^ *```$", "", page.read_text("utf-8"))


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose_of(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(link)
    assert broken == []


def test_every_export_is_in_the_api_reference():
    listed = re.findall(r"(?m)^::: \S+\.(\w+)$", prose_of(ROOT / "docs/api.md"))
    assert set(duecourse.__all__) <= set(listed)


@pytest.mark.parametrize("name", typer.main.get_command(app).commands)
def test_a_command_and_its_options_are_in_the_reference(name):
    text = prose_of(ROOT / "docs/command-line.md")
    assert f"`{name}" in text
    if name == "bench":
        text += prose_of(ROOT / "docs/experiments.md")
    flags = {
        flag for each in typer.main.get_command(app).commands[name].params for flag in each.opts
    }
    assert {flag for flag in flags if flag[0] == "-"} <= set(re.findall(r"--?[\w-]+", text))
