// The planner's own values for an order. They stand in for the export's until they are taken back.

import { button, el } from "../core/dom.js";
import { dayField, durationField, fieldGrid, numberField, textField, valuesOf } from "../core/fields.js";
import { state } from "../core/state.js";
import { apply } from "../work/actions.js";
import { changed, isAdded } from "../work/edits.js";
import { familyOf } from "../work/plan.js";
import { marked } from "../work/steps.js";
import { Dialog } from "./dialog.js";

/** Hundredths of an hour are fine enough to read. Plain numbers and days need more. */
function rounded(amount) {
  const isFine = [null, "d"].includes(state.plan.book.unit) || amount < 1;
  return Number(amount.toFixed(isFine ? 4 : 2));
}

export function askForEdit(order) {
  const { work, plan } = state;
  const { book } = plan;
  const duration = order.running ? "remaining" : "processing";
  const fields = {
    [duration]: durationField(
      order.running ? "Time left" : "Duration",
      duration,
      rounded(order.processing),
      book.unit,
      { required: true },
    ),
    weight: numberField("Weight", "weight", order.weight, { required: true }),
    late_fee:
      order.late_fee !== null &&
      numberField("Fee if it is late", "late_fee", order.late_fee, { required: true, wide: true }),
    quantity:
      book.needs_quantity &&
      !order.running &&
      numberField("Another quantity still to make", "quantity", "", { step: 1, wide: true }),
    family:
      book.plain_families &&
      textField("Family", "family", familyOf(order), { choices: book.families.toSorted(), required: true, wide: true }),
    due: dayField("Due", "due", order.due, book),
    release: dayField("Release: it cannot start earlier", "release", order.release, { ...book, opens: true }),
    deadline: dayField("Deadline: it must end by then", "deadline", order.deadline, book),
  };
  const before = valuesOf(fields);
  const save = () => {
    const typed = Object.entries(valuesOf(fields)).filter(([name, value]) => value !== before[name]);
    const values = Object.fromEntries(typed);
    // A duration that was typed before would outrank the quantity.
    if (values.quantity) values.processing ??= isAdded(work, order.name) ? "" : null;
    return typed.length && apply(`Edited ${order.name}`, changed(work, order.name, values));
  };
  const takeBack = () =>
    dialog.finish(async () => apply(`Took back the edits of ${order.name}`, await marked(work, order.name)));
  const dialog = new Dialog({
    title: `Edit ${order.name}`,
    content: [
      fieldGrid(fields),
      book.dated && el("p.muted", {}, "A due date or a deadline without a time means the end of that day."),
    ],
    aside: work.edits.changed.some(({ job }) => job === order.name) && button("Take back my edits", takeBack),
    accept: ["Save", save],
  });
}

export function askForRemaining(order) {
  const { work, plan } = state;
  const left = durationField("Time left", "remaining", rounded(order.processing), plan.book.unit, { required: true });
  const where = plan.machines.length > 1 ? ` on ${order.machine.name}` : "";
  new Dialog({
    title: `${order.name} is running`,
    content: [
      el("p.muted", {}, `It goes first${where} and stays there, from ${plan.words.begins(plan.book.start)} on.`),
      left,
    ],
    accept: [
      "Mark as running",
      async () =>
        apply(`${order.name} is running`, await marked(work, order.name, "running", left.read()), {
          blamed: order.name,
        }),
    ],
  });
}
