"""The answers of `explain`, `promise` and `compare` as JSON."""

from typing import Any

from duecourse.formats import json_text
from duecourse.model.schedule import Schedule
from duecourse.model.table import plan_rows
from duecourse.planning.comparison import Comparison
from duecourse.planning.explanation import Explanation
from duecourse.planning.offers import Offer
from duecourse.planning.promising import Promise


def of_explanation(explanation: Explanation, schedule: Schedule) -> str:
    on_time = explanation.on_time
    return json_text.dump(
        {
            "job": plan_rows(schedule)[schedule.sequence.index(explanation.job.job)],
            "reasons": [reason._asdict() for reason in explanation.reasons],
            "timeline": explanation.timeline._asdict(),
            "earliest": _offer(explanation.earliest),
            "on_time": on_time and _offer(on_time),
            "text": explanation.lines,
        }
    )


def of_promise(promise: Promise) -> str:
    others: dict[str, Any] = {"earliest": _offer(promise.earliest)}
    if promise.by is not None:
        others["requested"] = promise.requested and _offer(promise.requested)
    return json_text.dump(_offer(promise.safe) | others | {"text": promise.lines})


def of_comparison(comparison: Comparison) -> str:
    totals = {name: getattr(comparison, name)._asdict() for name in ("before", "after")}
    differences = [
        {"before": before._asdict(), "after": after._asdict()}
        for before, after in comparison.differences
    ]
    costs = {term: {"before": old, "after": new} for term, old, new in comparison.costs}
    own = {"differences": differences, "costs": costs}
    return json_text.dump(totals | vars(comparison) | totals | own)


def _offer(offer: Offer) -> dict[str, Any]:
    schedule, problem = offer.schedule, offer.schedule.problem
    by_machine = {
        "machine": problem.machines[offer.machine],
        "sequences": {
            machine: [problem.names[job] for job in jobs]
            for machine, jobs in zip(problem.machines, schedule.sequences, strict=True)
        },
    }
    return {
        "name": problem.names[offer.job],
        "end": offer.date or offer.end,
        "price": offer.price,
        "payers": [payer._asdict() for payer in offer.payers],
        "missed_deadlines": offer.missed_deadlines,
        "forbidden_changeovers": [each._asdict() for each in schedule.forbidden_changeovers],
        "sequence": [problem.names[job] for job in schedule.sequence],
        **(by_machine if len(problem.machines) > 1 else {}),
    }
