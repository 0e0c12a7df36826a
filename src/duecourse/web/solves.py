"""The searches that are running for open pages."""

import secrets
import threading
from time import monotonic

from duecourse.model.result import Progress, Result, unsolved
from duecourse.solve import solve
from duecourse.web.board import Board

MAX_RUNNING = 4
ABANDONED_SECONDS = 15.0
_MOST_KEPT = 32


class TooManySolves(Exception):
    pass


class Solve:
    """Runs in a thread until it ends, is stopped, or nobody has asked after it for a while."""

    def __init__(self, board: Board, time_limit: float) -> None:
        self.board, self.time_limit = board, time_limit
        self.progress: Progress | None = None
        self.failure: str | None = None
        self.finished = threading.Event()
        self._final: Result | None = None
        self._stopping, self._asked_at = False, monotonic()

    def start(self) -> None:
        threading.Thread(target=self._run, daemon=True).start()

    def stop(self) -> None:
        self._stopping = True

    def wait(self, seconds: float) -> bool:
        self._asked_at = monotonic()
        return self.finished.wait(seconds)

    def best(self) -> Result:
        """It keeps the locks, and is never worse than the plan that the search began with."""
        found, start = self._final or self.progress, self.board.schedule
        if found is None:
            return unsolved(start)
        schedule = self.board.locked.obeying(found.sequences) or start
        schedule = min(schedule, start, key=self.board.locked.rank)
        history = found.history if isinstance(found, Result) else ()
        return self.board.bounded(schedule, found.lower_bound, found.seconds, history)

    def search(self) -> Result:
        locked = self.board.locked
        return solve(
            locked.for_search,
            time_limit=self.time_limit,
            initial=locked.sequences,
            on_progress=self.note,
        )

    def note(self, progress: Progress) -> None:
        self.progress = progress
        if self._stopping or monotonic() - self._asked_at > ABANDONED_SECONDS:
            raise StopIteration

    def _run(self) -> None:
        try:
            self._final = self.search()
        except Exception as error:
            self.failure = f"the solver failed: {error}"
            raise
        finally:
            self.finished.set()


class Solves:
    def __init__(self) -> None:
        self._by_id: dict[str, Solve] = {}
        self._lock = threading.Lock()

    def start(self, new: Solve) -> str:
        with self._lock:
            ended = [key for key, each in self._by_id.items() if each.finished.is_set()]
            if len(self._by_id) - len(ended) >= MAX_RUNNING:
                raise TooManySolves(f"{MAX_RUNNING} solves are running: wait for one")
            for key in ended[:-_MOST_KEPT]:
                del self._by_id[key]
            key = secrets.token_urlsafe(12)
            self._by_id[key] = new
            new.start()
            return key

    def get(self, key: str) -> Solve | None:
        return self._by_id.get(key)
