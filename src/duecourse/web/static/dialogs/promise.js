// A new order: the date that can be promised for it, and the price of an earlier one.

import { effects } from "../board/effects.js";
import { post } from "../core/api.js";
import { button, el, fill } from "../core/dom.js";
import { dayField, durationField, fieldGrid, menuField, numberField, textField, valuesOf } from "../core/fields.js";
import { notice } from "../core/parts.js";
import { set, state } from "../core/state.js";
import { DAY, fromIso, iso } from "../core/words.js";
import { apply } from "../work/actions.js";
import { added, promised } from "../work/edits.js";
import { Dialog } from "./dialog.js";

export function askForOrder() {
  const { book } = state.plan;
  const { kinds } = book;
  const machines = [["", "Any that runs such orders"], ...book.machines.map((name) => [name, name])];
  const fields = {
    job: textField("Order", "job", "", { required: true, maxLength: 300 }),
    kind: kinds.length > 0 && textField(book.product ?? "Family", "family", "", { choices: kinds, required: true }),
    quantity: book.needs_quantity && numberField("Quantity", "quantity", "", { step: 1 }),
    processing: durationField(book.needs_quantity ? "Or duration" : "Duration", "processing", "", book.unit, {
      required: !book.needs_quantity,
    }),
    weight: numberField("Weight", "weight", 1, { required: true }),
    machine: book.machines.length > 1 && menuField("Machine", "machine", "", machines),
    due: dayField("Due, if the customer has asked for a date", "due", null, book),
  };
  const offers = el("div.stack", { role: "status" });
  const dialog = new Dialog({
    title: "Promise a date for a new order",
    width: 760,
    content: [fieldGrid(fields), offers],
    accept: ["Find a date", findDates],
  });
  dialog.form.oninput = () => fill(offers);

  async function findDates() {
    const { kind, ...typed } = valuesOf(fields);
    const { order, safe, earliest, requested } = await post("board/promise", { work: state.work, order: typed, kind });
    const card = (title, id, offer) =>
      offerCard(
        title,
        offer,
        button("Add it here", () => dialog.finish(() => add(order, offer)), { id }),
      );
    const cards = [
      requested && safe.end > requested.end && card("By the date asked for", "add-requested", requested),
      card("Without making others late", "add-safe", safe),
      earliest.end < Math.min(safe.end, requested?.end ?? Infinity) &&
        card("Earliest, at a price", "add-earliest", earliest),
    ];
    fill(
      offers,
      order.due && !requested && notice("doubt", "No place ends it by the date asked for."),
      el("div.pair", {}, cards),
      el(
        "p.muted",
        {},
        "What you choose is a promise, which Solve and Replan keep.",
        !order.due && " It is the order’s due date too.",
      ),
    );
    offers.querySelector("button").focus();
    return false;
  }
}

function offerCard(title, offer, action) {
  const { end, machine, changes } = offer;
  const { words, machines } = state.plan;
  return el(
    "div.card",
    {},
    el("h3", {}, title),
    el("p", {}, el("span.large", {}, words.ends(end)), machines.length > 1 && ` on ${machine}`),
    offer.is_late && el("p.bad", {}, `For the date asked for, that is ${words.lateness(offer)}`),
    effects(changes, 3),
    action,
  );
}

async function add(order, { promise, sequences }) {
  const { by } = promise;
  // A due date at 00:00 would be read as the whole of that day.
  const written = () =>
    by.endsWith("T00:00:00") ? iso(fromIso(by) - DAY).slice(0, 10) : by.slice(0, 16).replace("T", " ");
  const due = order.due || (state.plan.book.dated ? written() : String(by));
  await apply(`Added ${order.job}`, { ...promised(added(state.work, { ...order, due }), promise), sequences });
  set({ selected: order.job });
}
