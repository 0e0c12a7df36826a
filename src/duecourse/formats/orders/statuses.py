"""What an order's status says: finished, running or neither."""

import re
from collections.abc import Collection
from functools import lru_cache

from duecourse.formats.findings import quoted, some
from duecourse.formats.guess.claims import USUAL, claims
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.headings import is_one_of, parse_heading
from duecourse.formats.tables.labels import label_key
from duecourse.formats.words.vocabulary import listed, phrase, words_in

_MOST_LISTED = 8


@lru_cache(maxsize=4096)
def says(text: str, state: str) -> bool:
    """Whether a status plainly means this state: "Partly done" is not "finished"."""
    words = words_in(text)
    if " ".join(word for word in words if not word.isdigit()) in listed("status", state):
        return True
    return text.isupper() and not set(words).isdisjoint(listed("status", f"{state}_codes"))


def status_columns(table: Table, mapped: bool) -> list[int]:
    """An export may have several, such as one for the order and one for its operation."""
    own = [table.header.columns["status"]] if "status" in table else []
    if mapped:
        return own
    more = [
        column
        for column, heading in table.headings()
        if column not in table.header.columns.values()
        and (claims(heading).get("status", (None,))[0] == USUAL or _is_tick_list(table, column))
    ]
    return own + more


def finished_rows(table: Table, columns: list[int], wanted: dict[int, set[str]]) -> set[int]:
    """`wanted` has, by column, the statuses that the user has asked for by name."""
    finished: set[int] = set()
    for column in columns:
        cells, is_ticked = table.take_column(column, "status"), _is_tick_list(table, column)
        done = {
            row: text
            for row, text in zip(table.rows, cells.texts(), strict=True)
            if (phrase(text) in listed("words", "yes") if is_ticked else says(text, "finished"))
            and label_key(text) not in wanted.get(column, ())
            and row not in finished
        }
        if done:
            table.findings.notes.append(
                f"Left out as finished or cancelled ({cells.heading} is "
                f"{quoted(dict.fromkeys(done.values()), 4)}): {_counted(table, done)}"
            )
        finished |= done.keys()
    if (remaining := table.peek("remaining")) and (
        spent := [
            row
            for row, text in zip(table.rows, remaining.texts(), strict=True)
            if re.fullmatch(r"(0[0.,:]*|-[\d.,:]+) ?[a-zA-Z%]*", text) and row not in finished
        ]
    ):
        table.findings.doubts.append(
            f"{remaining.heading!r} is 0 or less, so these are left out as finished: "
            f"{_counted(table, spent)}. To plan them in full, give --column remaining="
        )
        finished.update(spent)
    if whole := [row for row in _wholly_produced(table) if row not in finished]:
        table.findings.notes.append(f"Left out as wholly produced: {_counted(table, whole)}")
    finished.update(whole)
    return finished


def running_rows(table: Table, columns: list[int]) -> list[int]:
    return [
        row
        for row in table.rows
        if any(says(table.text(row, column), "running") for column in columns)
    ]


def doubt_mixed(table: Table, column: int) -> None:
    """A running order is planned as such, so its status is no part of a mix."""
    cells = table.keeping(r for r in table.rows if not table.is_typed(r, column)).column(column)
    distinct = {label_key(text): text for text in cells.texts()}.values()
    statuses = [text for text in distinct if not says(text, "running")]
    held = [text for text in statuses if says(text, "held")]
    if _is_tick_list(table, column) or (len(statuses) < 2 and not held):
        return
    doubt = f"{cells.heading!r} is mixed, and all are planned: {quoted(filter(None, distinct))}"
    if len(distinct) == 1:
        doubt = f"every {cells.heading!r} is {held[0]!r}: all are planned"
    elif held:
        doubt += f'. To leave out what is held, give --where "{cells.heading}!={",".join(held)}"'
    elif all(says(text, "waiting") for text in statuses if text):
        pass
    elif len(distinct) > _MOST_LISTED or any("," in text for text in distinct):
        doubt += ". To plan only some, pick them with --where"
    else:
        listing = ",".join(distinct)
        doubt += f'. To plan only some, list just those in --where "{cells.heading}={listing}"'
    table.findings.doubts.append(doubt)


def _wholly_produced(table: Table) -> list[int]:
    made = table.peek("produced")
    if made is None:
        return []
    texts = list(map(label_key, made.texts()))
    if "%" in made.heading or any("%" in text for text in texts):
        are_fractions = all(isinstance(c, int | float) and c <= 1 for c in made.values() if c != "")
        wholes = ["1" if are_fractions else "100"] * len(texts)
    else:
        wholes = [table.text(row, table.header.columns.get("quantity")) for row in table.rows]
    pairs = zip(table.rows, texts, wholes, strict=True)
    return [
        row for row, text, whole in pairs if label_key(text.rstrip("% ")) == label_key(whole) != ""
    ]


def _is_tick_list(table: Table, column: int) -> bool:
    """A column like "Done" whose cells are x, yes, no or empty."""
    heading = table.header.headings[column]
    words = [w for w in parse_heading(heading).words if w not in ("is", *listed("usual", "job"))]
    if " ".join(words) not in listed("status", "finished") or "%" in heading:
        return False
    ticks = {*listed("words", "yes"), *listed("words", "no"), ""}
    texts = set(map(phrase, table.column(column).texts()))
    # "Produced" with ones and zeros may count pieces.
    is_count = "1" in texts and "quantity" in table and is_one_of(heading, "helping", "made")
    return texts <= ticks and not is_count


def _counted(table: Table, rows: Collection[int]) -> str:
    return f"{len(rows):,} row{'s' * (len(rows) > 1)}, {some(table.called(rows))}"
