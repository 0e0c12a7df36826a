"""A planner's questions about one order: what if it moved, why is it late, when can it be done."""

import numpy as np

from duecourse.formats.new_orders import values_of_kind
from duecourse.model.errors import InputError
from duecourse.model.plant import CANNOT_RUN, Sequences
from duecourse.model.schedule import as_arrays, evaluate
from duecourse.planning.explanation import explain
from duecourse.planning.offers import Offer, when_and_where
from duecourse.planning.promising import due_time, promise_keeping, promised_time
from duecourse.planning.wording import Moment, working_time
from duecourse.web.board import Board
from duecourse.web.requests import NewOrder
from duecourse.web.views import View, outcome_view


def try_move(board: Board, name: str, machine: str, before: str | None) -> View:
    """A refusal is an answer too, since a drag passes over many places that cannot be."""
    job = board.job(name)
    try:
        after = evaluate(board.problem, _moved(board, job, machine, before))
    except InputError as error:
        text = str(error).replace("job ", "")
        return {"refusal": f"{text[0].upper() if text.startswith('the ') else text[0]}{text[1:]}."}
    return outcome_view(board, board, after, job)


def _moved(board: Board, job: int, machine_name: str, before_name: str | None) -> Sequences:
    """The sequences with the job, and all that are locked to it, in the new place."""
    problem, locks = board.problem, board.locked.locks
    if machine_name not in problem.machines:
        raise InputError(f"there is no machine {machine_name!r}")
    machine, chain = problem.machines.index(machine_name), locks.chain_of(job)
    before = None if before_name is None else board.job(before_name)
    frozen = {each for front in problem.fronts for each in front}
    for each in chain:
        name = problem.names[each]
        if name in board.today.running:
            raise InputError(f"{name} is running, so it stays first")
        if each in frozen:
            raise InputError(f"{name} is frozen. Unfreeze it to move it")
        if problem.plant.durations[machine, each] == CANNOT_RUN:
            raise InputError(f"{name} cannot run on {machine_name}")
        if locks.machine.get(each, machine) != machine:
            raise InputError(f"{name} is locked to {problem.machines[locks.machine[each]]}")
    old = as_arrays(board.schedule.sequences)
    if before in chain:
        return old
    if before in frozen:
        raise InputError(f"{before_name} is running or frozen, so nothing can go in front of it")
    if before is not None and before in locks.behind:
        raise InputError(f"{before_name} is locked behind {problem.names[locks.behind[before]]}")
    sequences = [jobs[~np.isin(jobs, chain)] for jobs in old]
    target = sequences[machine].tolist()
    if before is not None and before not in target:
        raise InputError(f"{before_name} is not on {machine_name}")
    place = len(target) if before is None else target.index(before)
    sequences[machine] = np.insert(sequences[machine], place, chain)
    return sequences


def why(board: Board, name: str) -> View:
    job = board.job(name)
    found = explain(evaluate(board.locked.for_search, board.schedule.sequences), job)
    reasons = [reason.text for reason in found.reasons]
    if len(board.locked.locks.chain_of(job)) > 1:
        return {"reasons": reasons, "prospect": "It is locked to a neighbour, and moves with it."}
    on_time = found.on_time and _outcome(board, board, found.on_time, due_time(board.problem, job))
    if found.on_time and on_time and not on_time["is_late"]:
        prospect = f"It can end on time, at {when_and_where(found.on_time)}."
        return {"reasons": reasons, "prospect": prospect, "on_time": on_time}
    said = found.prospects[: 1 + found.job.is_late]
    is_sooner = found.job.is_late and found.earliest.end < found.job.end
    sooner = _outcome(board, board, found.earliest) if is_sooner else None
    return {"reasons": reasons, "prospect": " ".join(said), "sooner": sooner}


def new_order(board: Board, typed: NewOrder, kind: str) -> NewOrder:
    """With the cells and the machines of its kind, unless the planner has chosen a machine."""
    values = values_of_kind(board.book, kind)
    cells = {role[5:]: values.pop(role) for role in list(values) if role.startswith("cell:")}
    chosen = {"machine": typed.machine} if typed.machine else {}
    return typed.model_copy(update={**values, "cells": cells, **chosen})


def promise_dates(board: Board, with_order: Board, name: str) -> View:
    """The order's due date is the one that the customer has asked for."""
    job, problem = with_order.job(name.strip()), with_order.problem
    others, due = (
        [jobs[jobs != job] for jobs in with_order.locked.sequences],
        due_time(problem, job),
    )
    by = None if due is None else working_time(problem, due)
    found = promise_keeping(with_order.decisions, problem, others, job, by)

    def view(offer: Offer | None) -> View | None:
        if offer is None:
            return None
        is_in_time = by is not None and offer.end <= by + 1e-9
        return _outcome(board, with_order, offer, due if is_in_time else None)

    return {key: view(getattr(found, key)) for key in ("safe", "earliest", "requested")}


def _outcome(before: Board, after: Board, offer: Offer, by: Moment | None = None) -> View | None:
    """With the promise that taking the offer makes: for `by`, or else for the order's end."""
    plan = after.locked.obeying(offer.schedule.sequences)
    if plan is None:
        return None
    end = plan[plan.sequence.index(offer.job)].end
    promise = {
        "job": plan.problem.names[offer.job],
        "by": promised_time(plan.problem, end) if by is None else by,
    }
    return outcome_view(before, after, plan, offer.job) | {"promise": promise}
