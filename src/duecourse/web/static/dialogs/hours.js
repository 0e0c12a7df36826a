// Questions about time: overtime, a breakdown, the freeze, and moving the plan on.

import { effects } from "../board/effects.js";
import { latestOnly, post } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { checkField, fieldGrid, menuField, momentField, numberField, valuesOf } from "../core/fields.js";
import { state } from "../core/state.js";
import { count, DAY, fromIso, HOUR, iso, midnight } from "../core/words.js";
import { apply } from "../work/actions.js";
import { frozen, withEdits } from "../work/edits.js";
import { likelyNextStart, now } from "../work/plan.js";
import { nextDay } from "../work/steps.js";
import { Dialog } from "./dialog.js";

const KINDS = {
  overtime: { title: "Add overtime", done: "Added overtime", meaning: "Extra hours in which the machine works." },
  breakdowns: {
    title: "Add a breakdown",
    done: "Added a breakdown",
    meaning: "Hours in which the machine stands still. Work that is under way goes on afterwards.",
  },
};

export function askForHours(kind, machine, from, to) {
  const { plan, work } = state;
  from ??= kind === "overtime" ? (plan.closed.find(([, end]) => end > now(plan))?.[0] ?? now(plan)) : now(plan);
  const machines = [["", "All machines"], ...plan.book.machines.map((name) => [name, name])];
  const fields = {
    machine: plan.machines.length > 1 && menuField("Machine", "machine", machine?.name, machines, { wide: true }),
    start: momentField("From", "start", iso(from), { required: true }),
    end: momentField("Until", "end", iso(to > from ? to : from + 4 * HOUR), { required: true }),
  };
  const withHours = () => withEdits(work, { [kind]: [...work.edits[kind], valuesOf(fields)] });
  const outcome = el("div.card", { role: "status" }, "…");
  const dialog = new Dialog({
    title: KINDS[kind].title,
    content: [el("p.muted", {}, KINDS[kind].meaning), fieldGrid(fields), outcome],
    accept: ["Add", () => apply(KINDS[kind].done, withHours())],
  });
  const preview = latestOnly(
    () => post("board/compare", { work: withHours(), before: work }),
    ({ refusal, changes }) =>
      fill(
        outcome,
        refusal ? el("p.bad", {}, refusal) : [el("h3", {}, "With the sequence as it is"), effects(changes)],
      ),
  );
  dialog.form.oninput = () => dialog.form.checkValidity() && preview();
  preview();
}

export function askForFreeze() {
  const { plan, work } = state;
  const until = plan.book.dated
    ? momentField("Freeze what starts before", "until", iso(midnight(now(plan)) + DAY), { required: true })
    : numberField("Freeze what starts before", "until", "", { required: true });
  const isFrozen = ({ start }) => start < (plan.book.dated ? fromIso(until.read()) : Number(until.read()));
  const outcome = el("p", { role: "status" });
  const dialog = new Dialog({
    title: "Freeze the start of the plan",
    content: [
      el("p.muted", {}, "Frozen orders keep their machine and their sequence, whatever you solve or move."),
      until,
      outcome,
    ],
    accept: ["Freeze", () => apply("Frozen", frozen(work, plan, isFrozen))],
  });
  dialog.form.oninput = () => fill(outcome, `That is ${count(plan.orders.filter(isFrozen).length, "order")}.`);
  dialog.form.oninput();
}

export function askForNow() {
  const { plan, work } = state;
  const start = momentField("Plan from", "start", iso(likelyNextStart(plan)), {
    required: true,
    min: iso(plan.book.start),
  });
  const asPlanned = checkField(el("span"), "as-planned", true);
  const ended = () => plan.orders.filter(({ end }) => end <= fromIso(start.read()));
  const moveOn = async () => {
    const done = asPlanned.read() ? ended() : [];
    if (done.length === plan.orders.length)
      throw new Error("Every order ends by then. Press “Update orders” to load new ones.");
    return apply(
      "Moved on",
      await nextDay(work, { moment: fromIso(start.read()), done: done.map(({ name }) => name) }),
    );
  };
  const dialog = new Dialog({
    title: "Move the plan on",
    content: [
      el(
        "p.muted",
        {},
        "Nothing is planned before this time. An order that is under way then stays first, with what is left of it.",
      ),
      start,
      asPlanned,
    ],
    accept: ["Move on", moveOn],
  });
  dialog.form.oninput = () => {
    asPlanned.lastChild.textContent = `Mark as done what ends by then: ${count(ended().length, "order")}`;
  };
  dialog.form.oninput();
}
