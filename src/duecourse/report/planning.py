"""What `replan`, `explain`, `promise` and `compare` print."""

import math
import textwrap
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from functools import partial

from duecourse.planning.comparison import Comparison
from duecourse.planning.outcome import Replan
from duecourse.planning.saved import Entry
from duecourse.planning.wording import TERMS, duration, listed
from duecourse.report.changes import change_groups, option_table, replan_groups, replan_notes
from duecourse.report.columns import aligned, printable, shortened, terminal_width, wrapped
from duecourse.report.words import number, shown

_MOST_NAMED = 12
_MOST_DIFFERENCES = 20
_LONGEST_TITLE = 22


def prose(sentences: Iterable[str]) -> str:
    """Each on a line of its own, wrapped at the terminal's edge."""
    wrapper = textwrap.TextWrapper(terminal_width(), subsequent_indent="  ", break_on_hyphens=False)
    return "\n".join(wrapper.fill(printable(sentence)) for sentence in sentences)


def replan_text(replan: Replan, chosen: int | None) -> str:
    """What has changed, and what more or fewer moves would gain."""
    changed = _groups_text(replan_groups(replan))
    return "\n\n".join([changed, prose(replan_notes(replan)), _options_text(replan, chosen)])


def _options_text(replan: Replan, chosen: int | None) -> str:
    columns = {column.heading.lower(): column.texts() for column in option_table(replan)}
    columns[""] = ["<- this plan" if option.limit == chosen else "" for option in replan.options]
    return aligned([list(columns), *zip(*columns.values(), strict=True)], left={len(columns) - 1})


def comparison_text(comparison: Comparison, titles: tuple[str, str]) -> str:
    labels = ("Orders", "Late orders", "Worst lateness", "Changeover", "Cost")
    time = partial(duration, unit=comparison.unit)
    writers: tuple[Callable[[float], str], ...] = (number, number, time, time, number)
    rows = list(zip(labels, writers, comparison.before, comparison.after, strict=True))
    if days := comparison.days_late:
        rows.insert(3, ("Most calendar days late", number, round(days[0], 1), round(days[1], 1)))
    rows += [(f"Cost of {TERMS[term]}", number, old, new) for term, old, new in comparison.costs]
    totals = [
        (label, write(before), write(after), _signed(after - before, write))
        for label, write, before, after in rows
    ]
    top = ("", *(shortened(title, _LONGEST_TITLE) for title in titles), "change")
    parts = [aligned([top, *totals], left={0}), _groups_text(change_groups(comparison))]
    parts += [_differences_text(comparison), prose(_caveats(comparison))]
    return "\n\n".join(filter(None, parts))


def _caveats(comparison: Comparison) -> Iterator[str]:
    if any(
        (old.end, old.due) == (new.end, new.due)
        and not math.isclose(old.tardiness or 0, new.tardiness or 0, abs_tol=0.02)
        for old, new in comparison.differences
    ):
        yield (
            "The plans count different hours as late: an order with the same end and due date is "
            "later in one. Check their --lateness and their shifts."
        )
    if comparison.differences and any(term == "makespan" for term, _, _ in comparison.costs):
        yield "In each plan, the cost of the order that ends last includes that of the makespan."


def _differences_text(comparison: Comparison) -> str:
    pairs = comparison.differences
    if not pairs:
        return "No order that is in both plans has moved, or ends at another time."
    has_machines = any(before.machine != after.machine for before, after in pairs)

    def ending(entry: Entry) -> str:
        text = shown("end", entry.end)
        text = text[:4] + text[9:] if isinstance(entry.end, datetime) else text  # without the year
        return f"{text} {shortened(entry.machine or '', 8)}" if has_machines else text

    rows = [
        (after.name, ending(before), ending(after), _signed((after.cost or 0) - (before.cost or 0)))
        for before, after in pairs[:_MOST_DIFFERENCES]
    ]
    text = aligned([("order", "ended", "ends", "cost"), *rows], left={0, 1, 2})
    more = len(pairs) - len(rows)
    return text + (
        f"\n... and {more:,} more that differ: --json lists them all" if more > 0 else ""
    )


def _groups_text(groups: dict[str, tuple[str, ...]]) -> str:
    return wrapped(
        [
            (label, f"{len(names):>5,}", listed(names, _MOST_NAMED))
            for label, names in groups.items()
        ]
    )


def _signed(change: float, write: Callable[[float], str] = number) -> str:
    change = round(change, 6)
    return f"{'+' if change > 0 else '-'}{write(abs(change))}" if change else ""
