"""The `inspect` command: how an order book is understood, and its open questions."""

import json
import sys
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from duecourse.cli.messages import BAD_INPUT, put, say
from duecourse.cli.options import AsJson, Source, reads_source
from duecourse.model.errors import InputError

if TYPE_CHECKING:
    from duecourse.formats.findings import Finding, Fix
    from duecourse.formats.io.files import File
    from duecourse.formats.mapping.options import BookOptions
    from duecourse.formats.order_book import Attempt

_SETTINGS = Path("plant.toml")


@reads_source
def inspect(source: Source, as_json: AsJson = False) -> None:
    """Show how an order book is read.

    On a terminal, it asks the open questions and saves the answers as a settings file.
    """
    from duecourse.cli.inspection_text import inspection_text
    from duecourse.formats.inspection import inspection
    from duecourse.formats.io.files import load
    from duecourse.formats.order_book import attempt
    from duecourse.formats.reading import is_order_book

    file, options = load(source.file), source.book_options()
    if not is_order_book(file, options):
        raise InputError(
            f"{file.name} is a problem, and no table of orders: there is nothing to guess"
        )
    tried = attempt(file, options)
    view = inspection(tried, _worded)
    is_asking = not as_json and bool(view["questions"]) and _on_terminal()
    put(
        json.dumps(view, indent=2, default=datetime.isoformat)
        if as_json
        else inspection_text(view, not is_asking)
    )
    if is_asking:
        given = options
        tried, options = _ask_all(file, tried, options)
        if options != given:
            view = inspection(tried, _worded)
            put("\n" + inspection_text(view, questions=True))
        is_asking = options != given
    if tried.book and (source.save_settings or is_asking):
        _save(source, tried, options, is_asking)
    if tried.book is None or (source.strict and tried.book.doubts):
        raise typer.Exit(BAD_INPUT)


def _on_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())


def _worded(fix: "Fix") -> dict[str, Any]:
    return {**fix._asdict(), "command": str(fix)}


def _ask_all(
    file: "File", tried: "Attempt", options: "BookOptions"
) -> tuple["Attempt", "BookOptions"]:
    """An answer may settle other questions or raise new ones, so the book is read after each."""
    from duecourse.formats.findings import Level
    from duecourse.formats.inspection import answers, findings_of
    from duecourse.formats.order_book import attempt

    skipped: set[tuple[str, tuple[Fix, ...]]] = set()
    while True:
        level = Level.DOUBT if tried.book else Level.FAULT
        open_ones = (each for each in findings_of(tried) if each.level == level and answers(each))
        question = next((each for each in open_ones if (each.key, each.fixes) not in skipped), None)
        if question is None:
            return tried, options
        try:
            if (fix := _ask(question)) is None:
                skipped.add((question.key, question.fixes))
                continue
            changed = options.fixed(fix)
        except EOFError:
            return tried, options
        except InputError as error:
            say(f"Error: {error}")
            continue
        anew = attempt(file, changed)
        is_stuck = anew.error and not any(
            answers(f) for f in findings_of(anew) if f.level == Level.FAULT
        )
        if is_stuck and (tried.book or fix.is_example or fix not in question.fixes):
            say(f"Error: {anew.error}\nSo that answer is not kept.")
        else:
            tried, options = anew, changed


def _ask(question: "Finding") -> "Fix | None":
    from duecourse.cli.inspection_text import answer_words
    from duecourse.formats.inspection import answers

    fixes = answers(question)
    lines = (f"  {n}. {answer_words(_worded(fix))}" for n, fix in enumerate(fixes, 1))
    put("\n".join(["", question.text, *lines]))
    choices = [str(number) for number in range(1, len(fixes) + 1)]
    while (typed := input("Choose a number, or press Enter to skip: ").strip()) not in (
        "",
        *choices,
    ):
        say(f"Type a number from 1 to {len(fixes)}.")
    if not typed:
        return None
    fix = fixes[int(typed) - 1]
    if fix.value is not None and not fix.is_example:
        return fix
    key, example = fix.value if isinstance(fix.value, tuple) else (None, fix.value)
    hint = "" if example in (None, "HEADING") else f", like {example}"
    what = (
        f"The {'heading' if fix.option == 'columns' else 'formula'} for {key}"
        if key
        else "The value"
    )
    value = input(f"{what}{hint}: ").strip()
    return fix._replace(value=(key, value) if key else value) if value else None


def _save(source: Source, tried: "Attempt", options: "BookOptions", is_asking: bool) -> None:
    from duecourse.formats.io.files import save
    from duecourse.formats.mapping.settings import save_settings, settings_text, with_mapping

    assert tried.book
    path, start = source.save_settings, tried.book.options.start
    if is_asking and options.start != "now":  # it would be stale next week
        options = replace(options, start=None)
    settled = with_mapping(options, tried.book.mapping, tried.book.findings)
    if path is None:
        path = _chosen_path(source.settings or _SETTINGS)
        if path is None:
            say("The answers are not saved.")
            return
    if (
        source.save_settings is None
        and source.settings
        and path.resolve() == source.settings.resolve()
    ):
        save(path, settings_text(settled, path.parent).encode())  # as the user has confirmed
    else:
        save_settings(path, settled, source.paths())
    more = f' --start "{start}"' if start and settled.start is None else ""
    say(f"The settings are saved. Plan with: duecourse solve {source.file} --settings {path}{more}")


def _chosen_path(usual: Path) -> Path | None:
    try:
        while True:
            path = Path(input(f"Save the settings in [{usual}]: ").strip() or usual)
            if path.suffix.lower() != ".toml":
                say("The name must end in .toml.")
            elif not path.parent.is_dir():
                say(f"There is no folder {path.parent}.")
            elif not path.exists() or input(f"Replace {path}? [y/N] ").strip().lower() in (
                "y",
                "yes",
            ):
                return path
    except EOFError:
        return None
