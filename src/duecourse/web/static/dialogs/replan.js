// Mends the plan: one search gives the best plan for each number of moves, and the planner chooses.

import { effects } from "../board/effects.js";
import { get } from "../core/api.js";
import { button, el, fill } from "../core/dom.js";
import { checkField, fieldGrid, momentField } from "../core/fields.js";
import { table } from "../core/parts.js";
import { state } from "../core/state.js";
import { count, differs, fromIso, iso, number, signed } from "../core/words.js";
import { act, apply } from "../work/actions.js";
import { frozen } from "../work/edits.js";
import { followSearch, progressText, startSearch, stopSearch } from "../work/solving.js";
import { Dialog } from "./dialog.js";

const ENOUGH_OF_THE_GAIN = 0.8;

/**
 * After an update, the options are compared with the work before it, which is `since`. Its `fresh`
 * orders have no place of the planner's yet, so they may go anywhere without counting as moves.
 */
export function offerReplans(since, fresh = []) {
  const { plan } = state;
  const until =
    plan.book.dated && momentField("Also freeze what starts before", "until", "", { min: iso(plan.book.start) });
  const promises = checkField(
    "Keep promises for all: no other order that is on time becomes late either",
    "keep-promises",
    false,
  );
  const [options, outcome] = [el("div.stack"), el("div.stack", { role: "status" })];
  let [running, round, chosen, isUsed] = [null, 0, null, false];
  let latest = null; // the id of the last search, as a promise
  const stop = () => running && stopSearch(running).catch(() => {});
  const dialog = new Dialog({
    id: "replan-dialog",
    title: "Replan",
    width: 660,
    content: [
      el(
        "p.muted",
        {},
        "Each order that changes its place or its machine is one move. Choose how many the gain is worth.",
        fresh.length > 0 && " The new orders are fitted in at no move.",
      ),
      fieldGrid([until, promises]),
      options,
      outcome,
    ],
    accept: ["Use this plan", use],
    cancel: "Leave the plan as it is",
    onClose: leave,
  });
  dialog.form.onchange = ({ target }) => target.type !== "radio" && dialog.form.checkValidity() && search();
  dialog.cancel.focus();
  search();

  async function use() {
    await apply("Replanned", chosen.work, { since, moved: chosen.moved });
    isUsed = true;
  }

  /** Leaving the plan as it is means no moves, so the new orders get their places of that row. */
  function leave() {
    stop();
    if (isUsed || !fresh.length) return;
    act(async () => {
      const id = await latest;
      await stopSearch(id);
      await followSearch(id, () => {});
      const [{ sequences }] = await get(`board/solves/${id}/options`);
      await apply("Fitted the new orders in", { ...state.work, sequences }, { since, moved: [] });
    });
  }

  async function search() {
    const thisRound = ++round;
    const isCurrent = () => thisRound === round && dialog.isOpen;
    const isFrozen = (order) => order.frozen || (order.start < fromIso(until.read()) && !fresh.includes(order.name));
    const work = until && until.read() ? frozen(state.work, plan, isFrozen) : state.work;
    const progress = el("span", {}, "Searching");
    dialog.accept.disabled = true;
    dialog.refuse(null);
    fill(outcome);
    fill(options, el("div.card.working", {}, progress, button("Stop and choose", stop, { className: "link" })));
    try {
      latest = Promise.resolve(stop()).then(() => startSearch(work, { keep_promises: promises.read(), fresh, since }));
      const id = await latest;
      if (!isCurrent()) return stopSearch(id);
      running = id;
      await followSearch(id, (each) => fill(progress, progressText(each)));
      const found = await get(`board/solves/${id}/options`);
      if (isCurrent()) showOptions(work, found);
    } catch (error) {
      if (!isCurrent()) return;
      fill(options);
      dialog.refuse(error.message);
    }
  }

  function showOptions(work, found) {
    const choose = ({ sequences, changes, moved }) => {
      chosen = { work: { ...work, sequences }, moved };
      fill(outcome, el("div", {}, since && el("h3", {}, "Against the plan before the update"), effects(changes, 8)));
    };
    const radios = found.map((option) => el("input", { type: "radio", name: "moves", onchange: () => choose(option) }));
    const rows = found.map((option, at) => optionRow(option, found[0].changes.after, radios[at]));
    fill(options, table(["Moves", "Late orders", "Worst lateness", "Changeover", "Cost", "For the moves"], rows, 1));
    options.firstChild.style.maxHeight = "none";
    for (const radio of radios) radio.closest("tr").onclick = () => radio.click();
    const suggested = radios[suggestion(found)];
    suggested.click();
    if (!dialog.content.contains(document.activeElement)) suggested.focus();
    dialog.accept.disabled = false;
  }
}

function optionRow({ moved, changes: { after } }, before, radio) {
  const { words } = state.plan;
  const gain =
    differs(after.cost, before.cost) &&
    el(after.cost < before.cost ? "strong.good" : "strong.bad", {}, signed(after.cost - before.cost));
  const label = el(
    "label.check",
    {},
    radio,
    moved.length ? count(moved.length, "move") : "No moves",
    after.missed > 0 && el("small.bad", {}, `misses ${count(after.missed, "deadline")}`),
    after.forbidden.length > 0 && el("small.bad", {}, count(after.forbidden.length, "forbidden changeover")),
    after.broken > 0 && el("small.bad", {}, `breaks ${count(after.broken, "promise")}`),
  );
  return [
    label,
    number(after.late),
    after.late
      ? [
          words.tardiness(after.worst),
          after.worst_days !== null && el("small", {}, ` ${number(after.worst_days, 1)} days`),
        ]
      : "none",
    words.span(after.changeover),
    number(after.cost),
    gain,
  ];
}

/** The fewest moves that give most of the gain, and break no more rules or promises than need be. */
function suggestion(options) {
  const totals = options.map(({ changes }) => changes.after);
  const [first, best] = [totals[0], totals.at(-1)];
  const enough = Math.max(first.cost - ENOUGH_OF_THE_GAIN * (first.cost - best.cost), best.cost);
  const faults = ({ missed, broken, forbidden }) => missed + broken + forbidden.length;
  return totals.findIndex((each) => each.cost <= enough && faults(each) <= faults(best));
}
