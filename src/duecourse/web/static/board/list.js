// The orders in the order of their starts, or sorted by a column. Only the rows in view exist.

import { frame, view } from "../chart/chart.js";
import { $, button, clamp, el, fill, onDrag } from "../core/dom.js";
import { isShown, selectedOrder, set, state, watch } from "../core/state.js";
import { number } from "../core/words.js";
import { act, shift } from "../work/actions.js";
import { byColumn, columnsOf } from "./columns.js";
import { OrderDrag } from "./dragging.js";

const [ROW_HEIGHT, ROW_PADDING] = [26, 12];
const STEPS = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -1e6, End: 1e6 };

const [list, body, line] = [$("#list"), $("#rows"), $("#drop-line")];
let [listed, columns] = [[], []];
let ownScroll = null; // where the list last scrolled itself to; the chart follows only the user

export function mountList() {
  watch("plan query lateOnly listedMachine sorting", arrange);
  watch("selected", revealSelected);
  watch("selected change", showRows);
  watch("hovered", showHovered);
  new ResizeObserver(showColumns).observe(list);
  list.addEventListener("scroll", scrolled);
  list.addEventListener("keydown", key);
  body.addEventListener("pointerdown", press);
  body.addEventListener("pointerover", (event) => set({ hovered: orderAt(event)?.name ?? null }));
  body.addEventListener("pointerleave", () => set({ hovered: null }));
  frame.addEventListener("panned", () => {
    if (!state.sorting) scrollTo(ROW_HEIGHT * listed.findIndex(({ end }) => end > view.goalFrom));
  });
}

export const bestMatch = () => listed.find(({ name }) => name.toLowerCase() === state.query) ?? listed[0];

function arrange({ plan: replanned, opened }) {
  const { plan, listedMachine } = state;
  if (!plan) return;
  const orders = plan.machines.find(({ name }) => name === listedMachine)?.orders ?? plan.orders;
  listed = orders.filter(isShown).sort(byColumn(plan, state.sorting));
  list.ariaRowCount = listed.length + 1;
  body.style.height = `${listed.length * ROW_HEIGHT}px`;
  $("#list-count").textContent =
    listed.length < plan.orders.length ? `${number(listed.length)} of ${number(plan.orders.length)}` : "";
  if (!replanned || opened) scrollTo(0);
  if (!replanned) revealSelected();
  showColumns();
}

function showColumns() {
  if (!state.plan) return;
  columns = columnsOf(state.plan, list.clientWidth - ROW_PADDING);
  list.style.setProperty("--columns", columns.map(({ least, share }) => `minmax(${least}px, ${share}fr)`).join(" "));
  fill($("#list-head"), columns.map(heading));
  showRows();
}

const cell = (role, { key, isNumber }, content) =>
  el(isNumber ? "div.number" : "div", { role, "data-column": key }, content);

/** A click sorts by the column, a second turns that round, and a third goes back to the plan's order. */
function heading(column) {
  const sign = state.sorting?.key === column.key ? state.sorting.sign : 0;
  const first = ["late", "days", "cost"].includes(column.key) ? -1 : 1;
  const sort = () => set({ sorting: sign === -first ? null : { key: column.key, sign: sign ? -sign : first } });
  const node = cell(
    "columnheader",
    column,
    button(column.heading, sort, { id: `sort-${column.key}`, title: "Sort by this column" }),
  );
  if (sign) node.ariaSort = sign > 0 ? "ascending" : "descending";
  return node;
}

function showRows() {
  if (!state.plan) return;
  const first = Math.max(Math.floor(list.scrollTop / ROW_HEIGHT) - 4, 0);
  const rows = listed
    .slice(first, first + Math.ceil(list.clientHeight / ROW_HEIGHT) + 8)
    .map((order, at) => row(order, first + at));
  fill(body, rows.length ? rows : el("p", {}, "No order matches."));
  list.setAttribute("aria-activedescendant", $("[aria-selected=true]", body)?.id ?? "");
  showHovered();
}

function row(order, index) {
  const properties = {
    id: `row-${index}`,
    role: "row",
    ariaRowIndex: index + 2,
    ariaSelected: order.name === state.selected,
    style: `top: ${index * ROW_HEIGHT}px`,
    "data-order": order.name,
  };
  return el(
    order.frozen ? "div.frozen" : "div",
    properties,
    columns.map((column) => cell("gridcell", column, column.cell(order))),
  );
}

function showHovered() {
  for (const each of body.children) each.classList.toggle("hovered", each.dataset.order === state.hovered);
}

function scrollTo(top) {
  list.scrollTop = top < 0 ? list.scrollHeight : top;
  ownScroll = list.scrollTop;
}

function scrolled() {
  showRows();
  const middle = listed[Math.min(Math.floor((list.scrollTop + list.clientHeight / 2) / ROW_HEIGHT), listed.length - 1)];
  if (middle && !state.sorting && list.scrollTop !== ownScroll) view.reveal(middle);
  ownScroll = list.scrollTop;
}

function revealSelected() {
  const top = listed.indexOf(selectedOrder()) * ROW_HEIGHT;
  if (top < 0) return;
  const nearest = clamp(list.scrollTop, top + 2 * ROW_HEIGHT - list.clientHeight, top);
  scrollTo(
    Math.abs(nearest - list.scrollTop) > 2 * ROW_HEIGHT
      ? Math.max(top - ROW_HEIGHT * Math.floor(list.clientHeight / ROW_HEIGHT / 3), 0)
      : nearest,
  );
}

const rowsDown = ({ clientY }) => (clientY - body.getBoundingClientRect().top) / ROW_HEIGHT;
const orderAt = (event) => listed[Math.floor(rowsDown(event))];

function key(event) {
  const step = STEPS[event.key];
  if (!step) return;
  event.preventDefault();
  if (event.altKey) return act(() => shift(step));
  act(() => {
    const at = listed.indexOf(selectedOrder());
    const next =
      at < 0 && event.key !== "End" ? Math.floor(list.scrollTop / ROW_HEIGHT) : clamp(at + step, 0, listed.length - 1);
    set({ selected: listed[next]?.name ?? null });
  });
}

/** A dragged row stays on its machine, and lands at the line. In a sorted list there is no such line. */
function press(event) {
  const order = orderAt(event);
  if (event.button !== 0 || !order) return;
  if (state.solving || state.sorting) return set({ selected: order.name });
  const drag = new OrderDrag(order);
  let [pointer, scrolling] = [null, 0];
  const aim = () => {
    const gap = clamp(Math.round(rowsDown(pointer)), 0, listed.length);
    const isOwn = (each) => each.machine === order.machine;
    const lastAbove = listed.slice(0, gap).findLast(isOwn);
    const wanted = listed.slice(gap).find(isOwn) ?? order.machine.orders[lastAbove.place + 1];
    const before = drag.aim(pointer, order.machine, wanted);
    const shown = before !== wanted && listed.includes(before) ? listed.indexOf(before) : gap;
    line.hidden = false;
    line.style.top = `${(shown + 1) * ROW_HEIGHT}px`;
  };
  const scrollAtEdges = () => {
    const { top, bottom } = list.getBoundingClientRect();
    const beyond = pointer.clientY - clamp(pointer.clientY, top + ROW_HEIGHT, bottom - 8);
    if (beyond) {
      list.scrollTop += clamp(beyond, -40, 40) / 2;
      aim();
    }
    scrolling = requestAnimationFrame(scrollAtEdges);
  };
  const move = (next) => {
    pointer = next;
    aim();
    if (!scrolling) scrollAtEdges();
  };
  const end = (dropped) => {
    cancelAnimationFrame(scrolling);
    line.hidden = true;
    drag.end(dropped);
  };
  onDrag(event, { move, end, click: () => set({ selected: order.name }) });
}
