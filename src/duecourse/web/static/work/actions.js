// Steps that change the work. Each asks the server first, so a refused step changes nothing.

import { post } from "../core/api.js";
import { selectedOrder, set, state } from "../core/state.js";
import { belongTo, hasUnsavedSteps, keepPlan } from "./keeping.js";
import { chainOf, fetchPlan } from "./plan.js";

const MOST_UNDONE = 100;
let queue = Promise.resolve();
let lastTried = {};

/** Runs actions one after another, so that quick keys never act on a stale plan. Each is saved. */
export function act(action, { isQuiet = false } = {}) {
  queue = queue.then(async () => {
    if (!isQuiet) set({ message: null });
    document.body.ariaBusy = true;
    try {
      await action();
    } catch (error) {
      set({ message: error.message });
    }
    await keepPlan();
    document.body.ariaBusy = false;
  });
  return queue;
}

/**
 * Makes `work` current as one step of Undo. It is compared with the old work, or with `since`, unless
 * it is `fresh`: then it begins another plan, unless it `isSamePlan`. `blamed` is the order that the
 * step is about. `moved` and `hint` are said of the step.
 */
export async function apply(title, work, { isSamePlan, ...options } = {}) {
  const isAnother = options.fresh && !isSamePlan;
  const past = isAnother && !hasUnsavedSteps() ? [] : [...state.past, state.work].filter(Boolean);
  await show(title, work, options, { past: past.slice(-MOST_UNDONE), future: [] });
  if (isAnother) belongTo(null);
}

export async function undo() {
  const { past, future, work } = state;
  if (past.length) await show("Undone", past.at(-1), {}, { past: past.slice(0, -1), future: [...future, work] });
}

export async function redo() {
  const { past, future, work } = state;
  if (future.length) await show("Redone", future.at(-1), {}, { past: [...past, work], future: future.slice(0, -1) });
}

/** Shows the stored work once it has been fetched. */
export const reopen = () => show(null, state.work, { fresh: true }, {});

async function show(title, work, { fresh, since = state.work, blamed, ...said }, steps) {
  if (state.solving && title) throw new Error("A solve is running. Stop it first.");
  const before = fresh || !state.plan ? null : since;
  const { plan, changes, previous } = await fetchPlan(work, before, blamed);
  const change = title && {
    title,
    ...changes,
    ...said,
    places: changes && placesIn(state.plan, said.moved ?? changes.moved),
  };
  const selected = plan.byName.has(state.selected) ? state.selected : null;
  set({
    ...steps,
    work: { ...work, sequence: null, sequences: plan.sequences, previous: previous ?? work.previous },
    plan,
    change,
    selected,
    ...(!before && { opened: true }),
  });
}

function placesIn(plan, names) {
  const orders = names.map((name) => plan.byName.get(name)).filter(Boolean);
  return new Map(orders.map(({ name, machine, place }) => [name, { machine: machine.name, place }]));
}

/** What would come of putting an order on a machine, in front of another or last. */
export async function tryMove(order, machine, before) {
  const question = { work: state.work, job: order.name, machine: machine.name, before: before?.name ?? null };
  // A drop asks what the drag has just asked.
  if (Object.keys(question).every((key) => question[key] === lastTried.question?.[key])) return lastTried.outcome;
  lastTried = { question, outcome: await post("board/move", question) };
  return lastTried.outcome;
}

export async function move(order, machine, before) {
  const outcome = await tryMove(order, machine, before);
  if (outcome.refusal) throw new Error(outcome.refusal);
  if (!outcome.changes.moved.length) return;
  // A run of locked orders that passes one other order would otherwise be said to have stood still.
  const moved = chainOf(order).map(({ name }) => name);
  await apply(`Moved ${order.name}`, { ...state.work, sequences: outcome.sequences }, { moved });
  set({ selected: order.name });
}

/** Moves the selected order some places along its machine, past whole runs of locked orders. */
export function shift(places) {
  const order = selectedOrder();
  if (!order) return;
  const { orders } = order.machine;
  const chain = chainOf(order);
  const [first, last] = [chain[0].place, chain.at(-1).place];
  const firstFree = order.frozen ? 0 : orders.findIndex((each) => !each.frozen);
  let target = places < 0 ? Math.max(first + places, Math.min(firstFree, first - 1), 0) : last + 1 + places;
  while (orders[target]?.behind) target += Math.sign(places);
  return move(order, order.machine, orders[target]);
}

/** Moves the selected order to another machine, at about the same time. */
export function reassign(machine) {
  const order = selectedOrder();
  return move(
    order,
    machine,
    machine.orders.find((each) => !each.frozen && !each.behind && each.start >= order.start),
  );
}
