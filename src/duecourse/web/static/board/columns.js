// The columns of the list.

import { swatch } from "../chart/colours.js";
import { icon } from "../core/icons.js";
import { state } from "../core/state.js";
import { number } from "../core/words.js";
import { familyOf } from "../work/plan.js";

const MARKS = {
  running: "Running",
  locked: "Locked to its machine",
  behind: "Locked behind its neighbour",
  isPromised: "Promised",
  edited: "Edited",
};
const ICON_OF = { locked: "lock", behind: "link", isPromised: "flag" };

// Where the list is too narrow, these give way in turn. The panel has them all.
const DISPENSABLE = ["start", "family", "customer", "cost", "days", "quantity", "due", "product"];

const collator = new Intl.Collator("en", { numeric: true });

/** Compares two orders by a column. Empty cells come last, whichever way it is sorted. */
export function byColumn(plan, sorting) {
  const column = sorting && allColumns(plan).find(({ key }) => key === sorting.key);
  const isEmpty = (value) => value === null || value === undefined || value === "" || Number.isNaN(value);
  return (a, b) => {
    const [one, other] = column ? [column.value(a), column.value(b)] : [];
    if (isEmpty(one) || isEmpty(other)) return isEmpty(one) - isEmpty(other) || a.start - b.start;
    return sorting.sign * (typeof one === "string" ? collator.compare(one, other) : one - other) || a.start - b.start;
  };
}

export function columnsOf(plan, room) {
  let columns = allColumns(plan);
  for (const key of DISPENSABLE) {
    if (key === "family" && !columns.some((each) => each.key === "product")) continue;
    if (columns.reduce((sum, { least }) => sum + least, 0) > room) columns = columns.filter((each) => each.key !== key);
  }
  return columns;
}

/** Each has its `least` width in pixels, and a `share` of the room that is left over. It sorts by `value`. */
function allColumns({ book, words, customers, machines, end, totals }) {
  const widthOf = (texts, most = 170) => Math.min(7.2 * Math.max(6, ...texts.map((text) => text.length)) + 10, most);
  const moment = widthOf(book.dated ? [words.ends(end).replace(/ \d /, " 00 ")] : [words.ends(end) + ".00"]);
  const column = (key, heading, least, share, cell, value = cell) => ({ key, heading, least, share, cell, value });
  const numeric = (key, heading, least, cell, value) => ({
    ...column(key, heading, least, 0, cell, value),
    isNumber: true,
  });
  const [products, quantities] = ["product", "quantity"].map((role) =>
    book.extra.find(([heading]) => heading === book.listed[role]),
  );
  const amount = (order) => {
    const whole = parseFloat(quantities[1][order.job]);
    const rest = Number((whole * order.shareLeft).toFixed(6)); // as on the run list
    return Number.isInteger(whole) ? Math.ceil(rest) : rest;
  };
  const quantity = (order) =>
    /^[\d.]+$/.test(quantities[1][order.job]) ? number(amount(order), 2) : quantities[1][order.job];
  const due = (order) => (order.due === null ? "" : words.due(order.due));
  const family = (order) => [swatch(book, order.family), familyOf(order)];
  const late = (order) =>
    order.is_late && [
      order.overrun > 0 && icon("late", "Misses its deadline"),
      order.late ? words.span(order.late) : "late",
    ];
  return [
    numeric(
      "place",
      "#",
      40,
      (order) => order.place + 1,
      (order) => order.place,
    ),
    column(
      "name",
      "Order",
      widthOf(book.orders.name) + 24,
      1,
      (order) => [order.name, marks(order)],
      (order) => order.name,
    ),
    customers && column("customer", customers[0], 90, 1.4, (order) => customers[1][order.job]),
    products && column("product", products[0], widthOf(products[1], 130), 1.4, (order) => products[1][order.job]),
    quantities && numeric("quantity", quantities[0], widthOf([quantities[0]], 96), quantity, amount),
    book.families.length &&
      column("family", "Family", widthOf(book.families, 100) + 14, 1, family, (order) => familyOf(order)),
    machines.length > 1 &&
      column("machine", "Machine", widthOf([...book.machines, "Machine"], 100), 0.6, (order) => order.machine.name),
    column(
      "start",
      "Start",
      moment,
      0.5,
      (order) => words.begins(order.start),
      (order) => order.start,
    ),
    column(
      "end",
      "End",
      moment,
      0.5,
      (order) => words.ends(order.end),
      (order) => order.end,
    ),
    column(
      "due",
      "Due",
      widthOf([...new Set(book.orders.due)].map((moment) => due({ due: moment }))),
      0.5,
      due,
      (order) => order.due,
    ),
    numeric("late", "Late by", 92, late, (order) => (order.is_late ? order.late : null)),
    book.dated &&
      numeric(
        "days",
        "Days",
        48,
        (order) => order.is_late && number(Math.max(order.days, 0.1), 1),
        (order) => order.days || null,
      ),
    numeric(
      "cost",
      "setup" in totals.costs || "makespan" in totals.costs ? "Late cost" : "Cost",
      70,
      (order) => order.lateness_cost > 0 && number(order.lateness_cost),
      (order) => order.lateness_cost || null,
    ),
    column("note", "Last step", 92, 0.9, note),
  ].filter(Boolean);
}

const marks = (order) =>
  Object.entries(MARKS).map(([mark, label]) => order[mark] && icon(ICON_OF[mark] ?? mark, label));

function note({ name, machine }) {
  const { change } = state;
  if (!change?.before) return "";
  const was = change.places.get(name);
  if (was) return was.machine === machine.name ? `was #${was.place + 1}` : `was ${was.machine}`;
  const lists = { new: change.new, "now late": change.late, recovered: change.recovered };
  return Object.keys(lists).find((label) => lists[label].includes(name));
}
