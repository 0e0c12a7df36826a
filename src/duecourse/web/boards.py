"""Turns the work in a request into a board. The slow steps are remembered for a while."""

import hashlib
from contextlib import suppress
from dataclasses import replace

from duecourse.formats.findings import Findings
from duecourse.formats.mapping.fleet import Fleet
from duecourse.formats.order_book import OrderBook
from duecourse.formats.plans import match_names
from duecourse.model.errors import InputError
from duecourse.model.ordering import assigned, check_rules, completed, completed_plan
from duecourse.model.plant import Sequences
from duecourse.model.problem import Problem
from duecourse.model.schedule import as_arrays
from duecourse.planning.hours import SpecialHours, hours_of
from duecourse.planning.locks import LockedProblem
from duecourse.planning.matching import by_todays_machines
from duecourse.planning.saved import SavedPlan
from duecourse.planning.today import Today, carry_over
from duecourse.web.board import Board, named
from duecourse.web.last_plan import last_plan_in, on_the_floor, reported_in
from duecourse.web.reading import files_of, read_edited
from duecourse.web.recent import Recent
from duecourse.web.requests import Book, Edits, Work
from duecourse.web.uploads import Uploads

_MOST_KEPT = 8


class Boards:
    def __init__(self) -> None:
        self.uploads = Uploads()
        self._books = Recent[OrderBook](_MOST_KEPT)
        self._todays = Recent[Today](2 * _MOST_KEPT)
        self._boards = Recent[Board](_MOST_KEPT)

    def order_book(self, book: Book, findings: Findings | None = None) -> OrderBook:
        """As the files have it, without the planner's edits."""
        return self._read(book, SavedPlan(()), findings or Findings())[1]

    def table_hours(self, board: Board) -> tuple[SpecialHours, ...]:
        """Those that the files give, without what the planner has typed."""
        book = board.work.book
        if hours_of(board.problem):
            options = book.options.model_copy(update={"shifts": [], "closed": []})
            with suppress(InputError):  # the edits may be what makes the book readable
                return hours_of(
                    self.order_book(book.model_copy(update={"options": options})).problem
                )
        return ()

    def board(self, work: Work) -> Board:
        last = last_plan_in(work)
        key, book = self._read(work.book, self._for_todays_machines(work, last), Findings())
        rest = work.model_dump_json(exclude={"book"})
        return self._boards.made(_digest(key, rest), lambda: self._board(work, last, key, book))

    def _for_todays_machines(self, work: Work, last: SavedPlan) -> SavedPlan:
        """The hours of a machine that the export does not name wait for one that does."""
        hours = last.decisions.hours
        if work.sequences is not None and any(each.machine for each in hours):
            with suppress(InputError):  # the edits may be what makes the book readable
                machines = Fleet(self.order_book(work.book).problem.machines)
                hours = tuple(
                    e for e in hours if not e.machine or machines.find(e.machine) is not None
                )
        return replace(last, decisions=replace(last.decisions, hours=hours))

    def _read(self, book: Book, last: SavedPlan, findings: Findings) -> tuple[str, OrderBook]:
        decisions, families = last.decisions, sorted(last.families)
        key = _digest(
            [(role, file.name, self.uploads.id_of(file)) for role, file in files_of(book).items()],
            [book.options, book.corrections, families, decisions.for_reader, decisions.hours],
        )
        return key, self._books.made(
            key, lambda: read_edited(book, decisions, families, self.uploads, findings)
        )

    def _board(self, work: Work, last: SavedPlan, key: str, book: OrderBook) -> Board:
        problem, pinned = book.problem, work.edits.pinned
        index = {name: job for job, name in enumerate(problem.names)}
        known = _known_sequences(work, problem, index)
        machine_of = {n: k for k, names in named(problem, known).items() for n in names}
        reported = reported_in(work, last.decisions, book)
        floor = on_the_floor(last, book, reported, machine_of)
        thaws = pinned is not None and bool(problem.pinned)  # the file's own pins give way
        begun = _digest(key, floor.entries, floor.outset, floor.dropped, reported, thaws)
        today = unfrozen = self._todays.made(
            begun,
            lambda: carry_over(replace(problem, pinned=()) if thaws else problem, floor, reported),
        )
        if pinned:
            held = today.fronts_of(pinned, known)
            today = self._todays.made((begun, held), lambda: unfrozen.frozen(held))
        if work.sequences is None:
            _check_names(work.edits, book)
            is_whole = len(set(work.sequence or ()) & index.keys()) == len(problem)
            if is_whole and len(known) == 1 and not today.running:
                check_rules(today.problem, known)
        locked = LockedProblem(today.problem, last.decisions.locks_in(today.problem), known)
        return Board(work, key, book, last.decisions, today, locked)


def _known_sequences(work: Work, problem: Problem, index: dict[str, int]) -> Sequences:
    """The plan as the page has it. It may lack orders, or break a rule that is new."""
    if work.sequences is None:
        if work.sequence is None:
            return assigned(problem, range(len(problem)))
        match = match_names("the plan", work.sequence, problem)
        order = completed(problem, match.known) if match.new else match.known
        return as_arrays([order]) if len(problem.machines) == 1 else assigned(problem, order)
    listed = [name for names in work.sequences.values() for name in names if name in index]
    if len(set(listed)) < len(listed):
        raise InputError("the plan lists an order more than once")
    by_machine = by_todays_machines(work.sequences, problem)
    known = [
        [index[n] for n in by_machine.get(name, ()) if n in index] for name in problem.machines
    ]
    if any(known):
        return completed_plan(problem, known)
    jobs = [index[name] for name in listed]
    return assigned(problem, completed(problem, jobs) if jobs else range(len(problem)))


def _check_names(edits: Edits, book: OrderBook) -> None:
    known = {*book.problem.names, *book.progress.finished}
    for name in (*(each.job for each in edits.changed), *(edits.pinned or ())):
        if name.strip() not in known:
            raise InputError(f"there is no order {name!r}")


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
