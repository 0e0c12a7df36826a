"""The solves that are running for open pages."""

import secrets
import threading
from time import monotonic

from duecourse.model.result import Progress, Result, status_of
from duecourse.model.schedule import evaluate
from duecourse.solve import solve

MAX_RUNNING = 4
ABANDONED_SECONDS = 15.0
_MOST_KEPT = 32


class TooManySolves(Exception):
    pass


class Solve:
    """Runs in a thread until it ends, is stopped, or nobody has asked after it for a while."""

    def __init__(self, start: Result, time_limit: float) -> None:
        self.progress: Progress | None = None
        self.failure: str | None = None
        self.finished = threading.Event()
        self._start, self._final, self._stopping = start, start, False
        self._asked_at = monotonic()
        threading.Thread(target=self._run, args=[time_limit], daemon=True).start()

    def stop(self) -> None:
        self._stopping = True

    def wait(self, seconds: float) -> bool:
        self._asked_at = monotonic()
        return self.finished.wait(seconds)

    def best(self) -> Result:
        progress = self.progress
        if self.finished.is_set() or progress is None:
            return self._final
        schedule = evaluate(self._start.problem, progress.sequence)
        status = status_of(schedule.overrun, progress.cost <= progress.lower_bound)
        return Result(schedule, progress.lower_bound, status, "auto", 0, progress.seconds)

    def _run(self, time_limit: float) -> None:
        start = self._start
        try:
            self._final = solve(
                start.problem, time_limit=time_limit, initial=start.sequence, on_progress=self._note
            )
        except Exception as error:
            self.failure = f"the solver failed: {error}"
            raise
        finally:
            self.finished.set()

    def _note(self, progress: Progress) -> None:
        self.progress = progress
        if self._stopping or monotonic() - self._asked_at > ABANDONED_SECONDS:
            raise StopIteration


class Solves:
    def __init__(self) -> None:
        self._by_id: dict[str, Solve] = {}
        self._lock = threading.Lock()

    def start(self, start: Result, time_limit: float) -> str:
        with self._lock:
            ended = [key for key, each in self._by_id.items() if each.finished.is_set()]
            if len(self._by_id) - len(ended) >= MAX_RUNNING:
                raise TooManySolves
            for key in ended[:-_MOST_KEPT]:
                del self._by_id[key]
            key = secrets.token_urlsafe(12)
            self._by_id[key] = Solve(start, time_limit)
            return key

    def get(self, key: str) -> Solve | None:
        return self._by_id.get(key)
