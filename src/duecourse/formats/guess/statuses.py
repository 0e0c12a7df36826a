"""What an order's status says: finished, cancelled, running or none of these."""

from dataclasses import replace
from functools import lru_cache

from duecourse.formats.guess.claims import USUAL, claims, tells_of
from duecourse.formats.mapping.mapping import CANCELLED, DONE, RUNNING, Column, MappedTable
from duecourse.formats.tables.headings import is_one_of, parse_heading
from duecourse.formats.tables.values import yes_or_no
from duecourse.formats.words.vocabulary import listed, phrase, words_in


@lru_cache(maxsize=4096)
def status_means(text: str, state: str) -> bool:
    """Whether a status plainly means this state: "Partly done" is not "finished"."""
    words = words_in(text)
    if " ".join(word for word in words if not word.isdigit()) in listed("status", state):
        return True
    return text.isupper() and not set(words).isdisjoint(listed("status", f"{state}_codes"))


def with_statuses(orders: MappedTable) -> MappedTable:
    """An export may have several, such as one for the order and one for its operation."""
    for at in [] if orders.is_said("status") else orders.free():
        if _is_tick_list(orders, at) and not orders.is_said("done"):
            orders = orders.adding(Column(at, "done"))
        elif claims(orders.headings[at]).get("status", (None,))[0] == USUAL:
            orders = orders.adding(Column(at, "status"))
    for column in orders.all("status", "done"):
        texts, heading = set(orders.column(column.at).texts()), orders.headings[column.at]
        if column.role == "done" or _is_tick_list(orders, column.at):
            state = CANCELLED if tells_of(heading, "cancelled") else DONE
            meanings = {text: state for text in texts if yes_or_no(text)}
        else:
            meanings = {text: meaning for text in texts if (meaning := _meaning(text))}
        orders = orders.changing(column, replace(column, meanings=meanings))
    return orders


def _meaning(text: str) -> str | None:
    if status_means(text, "finished"):
        return CANCELLED if tells_of(text, "cancelled") or status_means(text, "dropped") else DONE
    return RUNNING if status_means(text, "running") else None


def _is_tick_list(table: MappedTable, at: int) -> bool:
    """A column like "Done" whose cells are x, yes, no or empty."""
    heading = table.headings[at]
    words = [w for w in parse_heading(heading).words if w not in ("is", *listed("usual", "job"))]
    if " ".join(words) not in listed("status", "finished") or "%" in heading:
        return False
    texts = set(map(phrase, table.column(at).texts()))
    # "Produced" with ones and zeros may count pieces.
    is_count = "1" in texts and "quantity" in table and is_one_of(heading, "helping", "made")
    return all(not text or yes_or_no(text) is not None for text in texts) and not is_count
