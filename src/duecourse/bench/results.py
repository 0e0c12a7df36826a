"""A campaign's outcomes as arrays, and the table that sums them up."""

import csv
import io
from collections.abc import Sequence

import numpy as np

from duecourse.bench.campaign import Campaign, Outcome
from duecourse.model.instance import Floats
from duecourse.report.spreadsheets import csv_cell

HEADINGS = (
    "contender",
    "class",
    "problems",
    "reached",
    "proven",
    "best gap %",
    "mean gap %",
    "worst gap %",
    "mean s",
)


class Results:
    """Arrays are by contender, problem and seed."""

    def __init__(self, campaign: Campaign, outcomes: Sequence[Outcome]) -> None:
        self.campaign = campaign
        self.labels = [contender.label for contender in campaign.contenders]
        by_key = {outcome.key: outcome for outcome in outcomes}
        self.outcomes = [
            [
                [by_key[label, case.problem.name, seed] for seed in campaign.seeds]
                for case in campaign.cases
            ]
            for label in self.labels
        ]
        self.cost, self.seconds = self.array("cost"), self.array("seconds")
        self.proven = self.array("status") == "optimal"
        # A problem without a reference value is held against the best that any run found.
        given = np.array([case.reference for case in campaign.cases], float)
        self.reference = np.where(np.isnan(given), self.cost.min(axis=(0, 2)), given)
        self.reached = self.cost <= self.reference[:, None]
        self.gap = self.gap_of(self.cost)

    def array(self, field: str) -> Floats:
        return np.array(
            [[[getattr(run, field) for run in runs] for runs in row] for row in self.outcomes]
        )

    def gap_of(self, cost: Floats) -> Floats:
        """In percent, for an array whose last two axes are problems and runs. NaN against 0."""
        return 100 * (cost / np.where(self.reference > 0, self.reference, np.nan)[:, None] - 1)

    def summary(self) -> list[list[str]]:
        """Best and worst are over the seeds of each problem; all is then averaged."""
        groups = np.array([case.group for case in self.campaign.cases])
        choices = {str(group): groups == group for group in dict.fromkeys(groups)}
        if len(choices) > 1:
            choices["all"] = np.ones(len(groups), bool)
        rows = [list(HEADINGS)]
        for index, label in enumerate(self.labels):
            for group, chosen in choices.items():
                gaps = self.gap[index, chosen & (self.reference > 0)]
                counts = (
                    each[index, chosen].mean(axis=1).sum() for each in (self.reached, self.proven)
                )
                rows.append(
                    [
                        label,
                        group,
                        str(chosen.sum()),
                        *(f"{round(count, 1):g}" for count in counts),
                        *(
                            f"{over_seeds(gaps, axis=1).mean():.4f}" if len(gaps) else "-"
                            for over_seeds in (np.min, np.mean, np.max)
                        ),
                        f"{self.seconds[index, chosen].mean():.4f}",
                    ]
                )
        return rows

    def runs_table(self) -> Sequence[Sequence[object]]:
        fields = ("contender", "problem", "seed", "cost", "lower_bound", "status", "seconds")
        return [[*fields, "class", "reference"]] + [
            [*(getattr(run, field) for field in fields), case.group, case.reference]
            for row in self.outcomes
            for case, runs in zip(self.campaign.cases, row, strict=True)
            for run in runs
        ]


def as_csv(rows: Sequence[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(csv_cell, row) for row in rows)
    return text.getvalue().encode()
