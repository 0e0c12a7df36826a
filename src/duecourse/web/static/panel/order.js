// The panel of the selected order: its times, its place and its data.

import { orderLink, someNames } from "../board/effects.js";
import { swatch } from "../chart/colours.js";
import { button, el } from "../core/dom.js";
import { checkField, menu } from "../core/fields.js";
import { facts, iconButton, notice, section } from "../core/parts.js";
import { set, state } from "../core/state.js";
import { iso, number } from "../core/words.js";
import { askForEdit, askForRemaining } from "../dialogs/edit.js";
import { act, apply, move, reassign, shift } from "../work/actions.js";
import { frozen, locked, promised, removed } from "../work/edits.js";
import { canRun, familyOf } from "../work/plan.js";
import { marked } from "../work/steps.js";
import { explanation } from "./why.js";

const step = (title, edit) => () => act(async () => apply(title, await edit(state.work)));

export function orderPanel(order) {
  const { book } = state.plan;
  const family = familyOf(order) && el("span.muted", {}, swatch(book, order.family), familyOf(order));
  const close = iconButton("close", "Close the order", () => set({ selected: null }), { className: "quiet end" });
  return [
    el("header", {}, el("h2", { id: "selected" }, order.name), family, close),
    section(null, verdict(order), alerts(order), times(order), progress(order)),
    !state.solving && section(order.is_late ? "Why it is late" : "Why it ends then", explanation(order)),
    section("Place", place(order), locks(order)),
    section("Data and rules", data(order)),
  ];
}

function verdict(order) {
  const { is_late: isLate, overrun, due, running } = order;
  const { span, lateness } = state.plan.words;
  const said = (text) => el("strong", {}, running && "Running · ", text);
  if (overrun > 0)
    return notice("error", said(`${span(overrun)} past its deadline`), isLate && ` and ${lateness(order)}`);
  if (isLate) return notice("error", said(`${lateness(order)}`), `, which costs ${number(order.lateness_cost)}`);
  return notice("fine", said(due === null ? "Has no due date" : "On time"));
}

function alerts({ broken, interruptedOn, forbidden }) {
  return [
    forbidden && notice("error", "The changeover before it is forbidden."),
    broken > 0 && notice("error", `It ends ${state.plan.words.span(broken)} after the time that you promised.`),
    interruptedOn && notice("doubt", `It was under way when ${interruptedOn} stopped. What is left of it may move.`),
  ];
}

function times(order) {
  const { words } = state.plan;
  return facts([
    [
      "Start",
      [
        words.begins(order.start),
        order.setup > 0 && el("span.muted", {}, ` after ${words.span(order.setup)} changeover`),
      ],
    ],
    ["End", words.ends(order.end)],
    ["Due", order.due !== null && words.due(order.due)],
    ["Promised", order.isPromised && words.due(order.promised)],
  ]);
}

function progress(order) {
  const { name } = order;
  const disabled = state.plan.orders.length === 1; // a plan needs an order
  return el(
    "div.group.wrapping",
    {},
    button("Edit", () => askForEdit(order), { id: "edit" }),
    order.running
      ? button(
          "Not begun",
          step(`${name} has not begun`, (work) => marked(work, name, "open")),
          { id: "running" },
        )
      : button("Running", () => askForRemaining(order), { id: "running", title: "Mark it as running" }),
    button(
      "Done",
      step(`${name} is done`, (work) => marked(work, name, "done")),
      { id: "done", title: "Mark it as done", disabled },
    ),
    button(
      "Remove",
      step(`Removed ${name}`, (work) => removed(work, name)),
      { id: "remove", disabled },
    ),
  );
}

function place(order) {
  const { machines } = state.plan;
  const { orders } = order.machine;
  const able = machines.filter((machine) => canRun(order, machine)).map(({ name, index }) => [String(index), name]);
  const toPlace = ({ target }) =>
    target.reportValidity() &&
    act(() => move(order, order.machine, orders.filter((each) => each !== order)[target.value - 1]));
  const nudge = (id, label, places, disabled) =>
    iconButton(id, label, () => act(() => shift(places)), { id, className: "", disabled });
  return el(
    "div.group",
    {},
    el(
      "span.joined",
      {},
      nudge("earlier", "Move earlier", -1, order.place === 0),
      nudge("later", "Move later", 1, order === orders.at(-1)),
    ),
    el("input", {
      id: "place",
      type: "number",
      required: true,
      min: 1,
      max: orders.length,
      value: order.place + 1,
      ariaLabel: "Place",
      onchange: toPlace,
    }),
    el("span.muted", {}, `of ${number(orders.length)}`, machines.length > 1 && " on"),
    machines.length > 1 &&
      menu(able, String(order.machine.index), {
        id: "machine",
        ariaLabel: "Machine",
        onchange: ({ target }) => act(() => reassign(machines[target.value])),
      }),
  );
}

function locks(order) {
  const { plan } = state;
  const { name, machine } = order;
  const neighbour = machine.orders[order.place - 1];
  const lock = (label, kind, isSet, value) =>
    checkField(label, `lock-${kind}`, isSet, {
      onchange: step(`${isSet ? "Unlocked" : "Locked"} ${name}`, (work) =>
        locked(work, name, { [kind]: isSet ? null : value }),
      ),
    });
  const isFrozen = (each) =>
    each.machine === machine ? each.place < order.place + !order.frozen && (each.frozen || !order.frozen) : each.frozen;
  const freeze = step(order.frozen ? `Unfrozen from ${name} on` : `Frozen up to ${name}`, (work) =>
    frozen(work, plan, isFrozen),
  );
  const { isPromised } = order;
  const by = isPromised ? null : plan.book.dated ? iso(order.due ?? 0) : order.due;
  const promise = step(isPromised ? "Taken back" : `Promised ${name}`, (work) => promised(work, { job: name, by }));
  return [
    (isPromised || (order.due !== null && !order.is_late)) &&
      checkField(isPromised ? "Keep the promise" : "Keep it on time", "promised", isPromised, { onchange: promise }),
    plan.machines.length > 1 && lock(`Lock to ${machine.name}`, "machine", order.locked, machine.name),
    neighbour && lock(`Lock behind ${neighbour.name}`, "behind", Boolean(order.behind), neighbour.name),
    !order.running && checkField("Freeze it and all before it", "frozen", order.frozen, { onchange: freeze }),
  ];
}

function data(order) {
  const { book, words, orders } = state.plan;
  const names = (jobs) =>
    jobs.length > 0 &&
    someNames(
      jobs.map((job) => book.orders.name[job]),
      12,
      orderLink,
    );
  return facts([
    [order.running ? "Time left" : "Duration", words.span(order.processing)],
    ["Weight", number(order.weight)],
    ["Fee if late", order.late_fee !== null && number(order.late_fee)],
    ["Release", order.release !== null && words.begins(order.release)],
    ["Deadline", order.deadline !== null && words.due(order.deadline)],
    ["After", names(order.after)],
    ["Before", names(orders.filter(({ after }) => after.includes(order.job)).map(({ job }) => job))],
    [
      "Can run on",
      book.machines.length > 1 &&
        (order.able
          ? someNames(
              order.able.map((index) => book.machines[index]),
              12,
            )
          : "any machine"),
    ],
    ...book.extra.map(([heading, cells]) => [heading, cells[order.job]]),
  ]);
}
