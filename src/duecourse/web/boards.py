"""Turns the work in a request into a board. The slow steps are remembered for a while."""

import hashlib
from collections.abc import Sequence

from duecourse.formats.findings import Findings
from duecourse.formats.order_book import OrderBook
from duecourse.formats.plans import match_names
from duecourse.model.errors import InputError
from duecourse.model.instance import Ints
from duecourse.model.ordering import assigned, check_rules, completed, completed_plan
from duecourse.model.problem import Problem
from duecourse.model.schedule import as_arrays
from duecourse.planning.locks import LockedProblem, Locks
from duecourse.planning.situation import Situation
from duecourse.web.board import Board
from duecourse.web.outset import Beginning, by_todays_machines, last_families
from duecourse.web.reading import files_of, read_edited, typed_values
from duecourse.web.recent import Recent
from duecourse.web.requests import Book, Edits, Lock, Work
from duecourse.web.uploads import Uploads

_MOST_KEPT = 8


class Boards:
    def __init__(self) -> None:
        self.uploads = Uploads()
        self._books = Recent[OrderBook](_MOST_KEPT)
        self._situations = Recent[Situation](_MOST_KEPT)
        self._boards = Recent[Board](_MOST_KEPT)

    def order_book(self, book: Book, findings: Findings | None = None) -> OrderBook:
        """As the files have it, without the planner's edits."""
        return self._read(Work(book=book), findings or Findings())[1]

    def board(self, work: Work) -> Board:
        key, book = self._read(work, Findings())
        rest = work.model_dump_json(exclude={"book"})
        return self._boards.made(_digest(key, rest), lambda: self._board(work, key, book))

    def _read(self, work: Work, findings: Findings) -> tuple[str, OrderBook]:
        book, edits, families = work.book, work.edits, last_families(work)
        key = _digest(
            [(role, file.name, self.uploads.id_of(file)) for role, file in files_of(book).items()],
            [book.options, book.corrections, families],
            [edits.added, typed_values(edits.changed), edits.overtime, edits.breakdowns],
        )
        return key, self._books.made(
            key, lambda: read_edited(book, edits, families, self.uploads, findings)
        )

    def _board(self, work: Work, key: str, book: OrderBook) -> Board:
        index = {name: job for job, name in enumerate(book.problem.names)}
        known = _known_sequences(work, book.problem, index)
        names = book.problem.names
        machine_of = {names[job]: k for k, jobs in enumerate(known) for job in jobs.tolist()}
        beginning = Beginning.of(work, book, machine_of)
        situation = self._situations.made(
            (key, beginning), lambda: beginning.applied_to(book.problem)
        )
        problem = situation.problem
        if work.sequences is None:
            _check_names(work.edits, book)
            is_whole = len(set(work.sequence or ()) & index.keys()) == len(problem)
            if is_whole and len(known) == 1 and not situation.running:
                check_rules(problem, known)
        locked = LockedProblem(problem, _locks(work.edits.locks, problem, index), known)
        return Board(work, key, book, situation, locked)


def _known_sequences(work: Work, problem: Problem, index: dict[str, int]) -> list[Ints]:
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


def _locks(locks: Sequence[Lock], problem: Problem, index: dict[str, int]) -> Locks:
    """A lock lapses with its order, its neighbour or its machine."""
    machines = {name: machine for machine, name in enumerate(problem.machines)}
    present = [each for each in locks if each.job in index]
    return Locks(
        {index[each.job]: machines[each.machine] for each in present if each.machine in machines},
        {index[each.job]: index[each.behind] for each in present if each.behind in index},
    )


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
