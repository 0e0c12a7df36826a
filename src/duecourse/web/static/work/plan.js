// Asks the server to time and cost some work, and turns its columns into orders.

import { post } from "../core/api.js";
import { state } from "../core/state.js";
import { DAY, midnight, wallClock, WEEK, wordsFor } from "../core/words.js";

const CUSTOMER = /customer|client|kunde|klant|sold.?to/i;
const LONG_AGO = 4 * WEEK;

/** The plan of `work`, and how it differs from that of `before`. */
export async function fetchPlan(work, before, blamed) {
  const known = state.plan?.book;
  const answer = await post("board", { work, before, blamed, known: known?.key });
  return {
    plan: assembled(answer.book ?? known, answer.plan, work),
    changes: answer.changes,
    previous: answer.previous,
  };
}

function assembled(book, plan, { edits }) {
  const edited = new Set([...edits.added, ...edits.changed].map(({ job }) => job));
  const [locked, behind, running] = [new Set(plan.locked), new Map(plan.behind), new Set(plan.running)];
  const [promised, broken, interrupted, left] = [plan.promised, plan.broken, plan.interrupted, plan.left].map(
    (byName) => new Map(Object.entries(byName)),
  );
  const machines = book.machines.map((name, index) => ({
    name,
    index,
    load: plan.loads[index],
    closed: plan.closed[plan.closed_of[index]],
  }));
  for (const machine of machines) {
    machine.orders = plan.sequences[machine.index].map((job, place) => ({
      ...rowOf(book.orders, job),
      ...rowOf(plan.orders, job),
      job,
      machine,
      place,
      searchText: searchText(book, job),
      frozen: place < plan.frozen[machine.index],
      running: running.has(job),
      locked: locked.has(job),
      promised: promised.get(book.orders.name[job]) ?? null,
      isPromised: promised.has(book.orders.name[job]),
      broken: broken.get(book.orders.name[job]) ?? 0,
      interruptedOn: interrupted.get(book.orders.name[job]),
      shareLeft: left.get(book.orders.name[job]) ?? 1,
      edited: edited.has(book.orders.name[job]),
      behind: book.orders.name[behind.get(job)],
    }));
  }
  const orders = machines.flatMap((machine) => machine.orders);
  return {
    book,
    machines,
    orders,
    byName: new Map(orders.map((order) => [order.name, order])),
    sequences: Object.fromEntries(machines.map((machine) => [machine.name, machine.orders.map((order) => order.name)])),
    end: orders.reduce((last, order) => Math.max(last, order.end), book.start),
    closed: plan.closed[0], // when no machine works
    hasDueDates: orders.some(({ due }) => due !== null),
    totals: plan.totals,
    quality: plan.quality,
    notes: plan.notes,
    warnings: plan.warnings,
    words: wordsFor(book),
    customers: book.extra.find(([heading]) => CUSTOMER.test(heading)),
  };
}

function rowOf(columns, job) {
  const row = {};
  for (const name in columns) row[name] = columns[name][job];
  return row;
}

function searchText(book, job) {
  book.searchTexts ??= book.orders.name.map((name, each) =>
    [name, book.families[book.orders.family[each]], ...book.extra.map(([, cells]) => cells[each])]
      .join("\n")
      .toLowerCase(),
  );
  return book.searchTexts[job];
}

export const familyOf = (order, plan = state.plan) => plan.book.families[order.family] ?? "";
export const canRun = (order, machine) => order.able === null || order.able.includes(machine.index);

/** The order with all that are locked behind each other together with it. */
export function chainOf({ machine: { orders }, place }) {
  let [first, last] = [place, place];
  while (orders[first].behind) first--;
  while (orders[last + 1]?.behind) last++;
  return orders.slice(first, last + 1);
}

/** The computer's clock or, for a plan that ended long ago and is being replayed, its next working day. */
export function likelyNextStart({ book, end, closed }) {
  if (wallClock() < end + LONG_AGO) return Math.max(book.start, wallClock());
  const tomorrow = midnight(book.start) + DAY;
  return closed.find(([from, to]) => from <= tomorrow && tomorrow < to)?.[1] ?? book.start + DAY;
}

/** The computer's clock while the plan runs, and otherwise the plan's start. */
export function now({ book, end }) {
  const clock = wallClock();
  return book.dated && book.start < clock && clock < end ? clock : book.start;
}
