"""A problem's changeovers as the plant's tables: their times, costs and bans."""

from collections.abc import Sequence

import numpy as np

from duecourse.model.changeovers import Changeovers, of_machine
from duecourse.model.checks import MAX_SETUP_ROWS, Numbers
from duecourse.model.errors import InputError
from duecourse.model.instance import Ints
from duecourse.model.times import Times


class ChangeoverTables:
    """Jobs share a row of the tables only if they share their family and their own setup."""

    def __init__(self, times: Times, family: Ints | None, current: Sequence[int | None]) -> None:
        self._given, self._family, self._current = times, family, current
        jobs = len(times.steps["due"])
        self._zeros = np.zeros(jobs, np.int64)
        self._given_row = np.arange(jobs) if family is None else family
        table = times.steps.get("setup", times.prices.get("setup_cost"))
        self._size = 1 if table is None else table.shape[-1]
        self.row_of_job = self._zeros if table is None else self._given_row
        self._kinds: Ints | None = None  # by row: its given row, family and own setup
        if (own := times.steps.get("own_setup", self._zeros)).any():
            self._split_rows(own)
        self.times = self._times(own)

    def costs(self) -> Changeovers | None:
        """Of the changeover's time and of the changeover itself, together."""
        prices = self._given.prices
        if "setup_price" not in prices and "setup_cost" not in prices:
            return None
        listed, price = self._laid_out(prices.get("setup_cost"), None), prices.get("setup_price", 0)
        between, first = (
            cost * self._given.scale.time + price * time
            for cost, time in zip(listed, self.times, strict=True)
        )
        may_remount = price and self._kinds is not None
        return Changeovers(between, first) if between.any() or first.any() or may_remount else None

    def forbidden(self) -> Changeovers | None:
        """1 for a forbidden changeover. A job never follows itself, whatever the table says."""
        lacking = self._given.lacking
        if "setup" not in lacking and "initial_setup" not in lacking:
            return None
        initial: Numbers | None = self._given.steps.get("initial_setup")
        if initial is not None:
            initial = lacking.get("initial_setup", 0 * initial)
        between, first = self._laid_out(lacking.get("setup"), initial)
        members = np.bincount(self.row_of_job, minlength=between.shape[1])
        between = between * ((members[:, None] > np.eye(len(members), dtype=bool)) & (members > 0))
        return Changeovers(between, first) if between.any() or first.any() else None

    def unpaid_own_setups(self) -> Changeovers:
        """A job pays none if it follows its own family."""
        if self._kinds is None or self._family is None:
            rows = self._size if self._kinds is None else len(self._kinds)
            return Changeovers(np.broadcast_to(np.int64(0), (1, rows, rows)), self._zeros[None])
        _, families, own = self._kinds.T
        first = [own[self.row_of_job] * (self._family == each) for each in self._current or [None]]
        return Changeovers((own * (families[:, None] == families))[None], np.array(first))

    def _split_rows(self, own: Ints) -> None:
        family = self._zeros if self._family is None else self._family
        kinds, row_of_job = np.unique(
            np.column_stack([self.row_of_job, family, own]), axis=0, return_inverse=True
        )
        given = (self._given.steps.get("setup"), self._given.prices.get("setup_cost"))
        tables = max([1, *(len(table) for table in given if table is not None and table.ndim > 2)])
        if tables * len(kinds) ** 2 > MAX_SETUP_ROWS**2:
            raise InputError(
                f"own_setup makes {len(kinds):,} pairs of a family and a setup time: the limit is "
                f"{int(MAX_SETUP_ROWS / tables**0.5):,}. Round the setup times"
            )
        self._kinds, self.row_of_job = kinds, row_of_job.reshape(-1)

    def _times(self, own: Ints) -> Changeovers:
        """A forbidden changeover that cannot be avoided takes as long as the longest."""
        given, names = self._given, ("setup", "initial_setup")
        longest = max(int(given.steps.get(name, self._zeros).max(initial=0)) for name in names)
        tables = (given.filled(name, longest) if name in given.steps else None for name in names)
        between, first = self._laid_out(*tables)
        if self._kinds is None:
            return Changeovers(between, first)
        unpaid = self.unpaid_own_setups()
        between = between + self._kinds[:, 2] - unpaid.between
        return Changeovers(np.ascontiguousarray(between), first + own - unpaid.first)

    def _laid_out(self, table: Numbers | None, initial: Numbers | None) -> Changeovers:
        """From the given rows. Without `initial`, a first job follows its machine's family."""
        between = np.zeros((self._size, self._size), np.int64) if table is None else table
        between = (between if between.ndim == 3 else between[None]).astype(np.int64, copy=False)
        first = np.atleast_2d(self._zeros if initial is None else initial[..., self._given_row])
        shape = (len(self._current) or len(first), len(self._zeros))
        first = np.broadcast_to(first, shape).astype(np.int64, order="C")
        for machine, current in enumerate(self._current):
            if current is not None and initial is None and table is not None:
                first[machine] = of_machine(between, machine)[current, self._given_row]
        if self._kinds is not None:
            between = between[:, self._kinds[:, :1], self._kinds[:, 0]]
        return Changeovers(between, first)
