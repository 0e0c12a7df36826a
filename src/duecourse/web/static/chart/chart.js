// The chart: keeps its layout in step with the state, and repaints at most once a frame.

import { $, clamp } from "../core/dom.js";
import { selectedOrder, state, watch } from "../core/state.js";
import { fromIso } from "../core/words.js";
import { Axis } from "./axis.js";
import { barBox } from "./bars.js";
import { forgetColours, inksOf } from "./colours.js";
import { lanesOf, nearest } from "./lanes.js";
import { paint } from "./paint.js";
import { Pen } from "./pen.js";
import { RULER_HEIGHT } from "./ruler.js";
import { Viewport } from "./viewport.js";

const LANE_HEIGHT = { least: 30, most: 110, family: 24 };
const SHARE_OF_SCREEN = 0.62;

export const frame = $("#chart");
const [canvas, scrollbar] = [$("canvas", frame), $("#pan")];
const pen = new Pen(canvas);
export const view = new Viewport(repaint);
export const gesture = { drag: null, sweep: null, tool: null };
export let lanes = [];
let [laneHeight, inks, requested] = [0, null, false];

export function repaint() {
  if (requested) return;
  requested = true;
  requestAnimationFrame(() => {
    requested = false;
    if (!state.plan) return;
    const rows = lanes.map(rowOf).filter(({ top, height }) => top + height > RULER_HEIGHT && top < frame.clientHeight);
    pen.begin(frame.clientWidth, frame.clientHeight, (inks ??= inksOf(canvas)));
    if (rows.length) paint(pen, view, rows, gesture);
    showScrollbar();
  });
}

/** Lets the list follow. */
export const panned = () => frame.dispatchEvent(new Event("panned"));

const rowOf = (lane, index) => ({ lane, top: RULER_HEIGHT + index * laneHeight - frame.scrollTop, height: laneHeight });
export const laneIndexOf = (order) => lanes.findIndex((lane) => lane.orders.includes(order));

/** What lies under the pointer: a place on the canvas, a time, the nearest row, and maybe an order. */
export function pointedAt({ clientX, clientY }) {
  const { left, top } = canvas.getBoundingClientRect();
  const [x, y] = [clientX - left, clientY - top];
  const under = Math.floor((y - RULER_HEIGHT + frame.scrollTop) / laneHeight);
  const index = clamp(under, 0, lanes.length - 1);
  const [row, time] = [rowOf(lanes[index], index), view.time(x)];
  const order = under === index && y > RULER_HEIGHT && x > view.gutter && nearest(row.lane, time);
  const isHit = order && x > view.x(order.start) - 2 && x < view.x(order.end) + 2;
  return { x, y, time, row, order: isHit ? order : null };
}

/** Where an order's bar is in the window. */
export function boxOf(order) {
  const [index, { left, top }] = [laneIndexOf(order), canvas.getBoundingClientRect()];
  const box = barBox(view, order, rowOf(lanes[index], index));
  return { ...box, x: box.x + left, y: box.y + top };
}

function arrange({ opened } = {}) {
  const { plan, work, preferences } = state;
  if (!plan) return;
  if (opened) forgetColours();
  const isLater = view.plan?.book.start !== plan.book.start;
  // One that stops the whole plant is closed time, and would be folded out of sight.
  const breakdowns = work.edits.breakdowns
    .filter(({ machine }) => !machine || plan.machines.length === 1)
    .map(({ start, end }) => [fromIso(start), fromIso(end)]);
  lanes = lanesOf(plan, preferences.lanes);
  inks = null;
  measure();
  view.use(plan, preferences.fold && gesture.tool !== "overtime" ? new Axis(plan.closed, breakdowns) : new Axis());
  if (opened || isLater) view.showWeek();
}

function measure() {
  if (!state.plan) return;
  const { chartShare } = state.preferences;
  const room =
    (chartShare ?? SHARE_OF_SCREEN) * $("#board").clientHeight - RULER_HEIGHT - $("#chart-tools").offsetHeight;
  const least = lanes[0].machine ? LANE_HEIGHT.least : LANE_HEIGHT.family;
  laneHeight = Math.floor(
    clamp(room / lanes.length, least, chartShare ? 400 : lanes.length > 2 ? 60 : LANE_HEIGHT.most),
  );
  const needed = RULER_HEIGHT + lanes.length * laneHeight;
  frame.style.height =
    canvas.style.height = `${Math.floor(Math.min(needed, RULER_HEIGHT + Math.max(room, 2 * least)))}px`;
  frame.firstElementChild.style.height = `${needed}px`;
  view.gutter = clamp(26 + 7 * Math.max(...lanes.map((lane) => lane.label.length)), 80, frame.clientWidth / 7);
  view.width = frame.clientWidth - view.gutter;
  scrollbar.style.marginLeft = `${view.gutter}px`;
  repaint();
}

function showScrollbar() {
  const whole = Math.max(view.whole, view.left + view.length - view.first);
  const [left, width] = [Math.max(view.left - view.first, 0), view.length].map(
    (part) => `${Math.min((100 * part) / whole, 100)}%`,
  );
  Object.assign(scrollbar.firstElementChild.style, { left, width });
}

function revealSelected() {
  const order = selectedOrder();
  if (!order || gesture.drag) return;
  view.reveal(order);
  const top = laneIndexOf(order) * laneHeight;
  frame.scrollTop = clamp(frame.scrollTop, top + laneHeight + RULER_HEIGHT - frame.clientHeight, top);
}

/** Overtime is marked in closed time, so that tool unfolds it. */
export function chooseTool(tool) {
  gesture.tool = tool;
  frame.dataset.tool = tool ?? "";
  arrange();
  frame.dispatchEvent(new Event("toolchange"));
}

export function mountChart() {
  watch("plan preferences", arrange);
  watch("selected", revealSelected);
  watch("selected hovered query lateOnly", repaint);
  new ResizeObserver(measure).observe($("#board"));
  frame.addEventListener("scroll", repaint);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", arrange);
  setInterval(repaint, 60_000); // the line for now moves on
}
