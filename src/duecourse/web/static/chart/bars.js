// One lane's orders: bars in their family's colour, changeovers, marks and labels.

import { isShown, state } from "../core/state.js";
import { familyOf } from "../work/plan.js";
import { between, without } from "./axis.js";
import { BAR_TEXT, familyColour } from "./colours.js";

const FADED = 0.18;
export const NARROWEST_BREAK = 12; // in pixels; a label may run across a narrower one

/** A bar leaves room beneath itself for the mark of lateness. */
export function barBox(view, order, { top, height }) {
  const [left, right, above] = [view.x(order.start), view.x(order.end), height > 44 ? 8 : 3];
  return {
    x: left,
    y: top + above,
    width: Math.max(right - left - (right - left > 3), 1),
    height: height - 2 * above - 3,
  };
}

export function paintBars(pen, view, orders, row, lifted) {
  for (const order of orders) {
    const { x, y, width, height } = barBox(view, order, row);
    const alpha = isShown(order) && order !== lifted ? 1 : FADED;
    const isAtFault = order.overrun || order.broken || order.forbidden;
    const ready = view.x(order.setup_start);
    if (order.setup && row.lane.machine)
      pen.box(ready, y + height / 2 - 2, x - ready, 4, pen.inks.muted, { alpha: alpha * 0.7 });
    pen.box(x, y, width, height, familyColour(view.plan.book, order.family), { alpha, radius: 3 });
    if (order.is_late || isAtFault) pen.box(x, y + height + 1, width, 4, pen.inks.late, { alpha });
    if (isAtFault && alpha === 1) pen.frame(x, y, width, height, pen.inks.late, 2);
  }
}

export function paintLabels(pen, view, orders, row, lifted) {
  for (const order of orders) {
    const box = barBox(view, order, row);
    if (box.width >= 9 && isShown(order) && order !== lifted)
      paintLabel(pen, order, { ...box, ...widestPart(view, order, row.lane) });
    if (order.name === state.selected)
      pen.frame(box.x - 1, box.y - 1, box.width + 2, box.height + 2, pen.inks.text, 2.5);
    else if (order.name === state.hovered) pen.frame(box.x, box.y, box.width, box.height, pen.inks.text, 1);
  }
}

export function paintLabel(pen, order, { x, y, width, height }) {
  const marks = [
    order.running && "running",
    order.locked && "lock",
    order.behind && "link",
    order.isPromised && "flag",
  ].filter(Boolean);
  const [tail, middle] = [order.name.match(/\d+\D?$/)?.[0].slice(-5) ?? order.name, x + width / 2];
  if (marks.length && width >= 11) {
    const sideways = height < 44;
    marks.forEach((mark, index) =>
      pen.icon(mark, sideways ? x + 1 + 11 * index : middle - 5, y + 2 + (sideways ? 0 : 11 * index), 10, BAR_TEXT),
    );
    if (sideways) [x, width] = [x + 11 * marks.length, width - 11 * marks.length];
    else [y, height] = [y + 11 * marks.length, height - 11 * marks.length];
  }
  const [centre, level, family] = [x + width / 2, y + height / 2 + 0.5, familyOf(order)];
  if (pen.font(11, 600).measure(order.name) <= width - 4) {
    const second = height >= 26 && family;
    pen.text(order.name, centre, level - (second ? 6 : 0), BAR_TEXT, "center");
    if (second) pen.font(10).text(pen.shortened(family, width - 4), centre, level + 7, BAR_TEXT, "center");
  } else if (width >= 9 && pen.font(10.5).measure(order.name) <= height - 4)
    pen.upright(order.name, centre, level, BAR_TEXT);
  else if (pen.font(10).measure(tail) <= width - 1) pen.text(tail, centre, level, BAR_TEXT, "center");
  else if (width >= 9 && pen.measure(tail) <= height - 1) pen.upright(tail, centre, level, BAR_TEXT);
  else {
    // Names mostly differ at their ends.
    const ending = pen.fitting(width - 1, ...[8, 6, 4, 3].map((length) => `\u2019${order.name.slice(-length)}`));
    if (ending) pen.text(ending, centre, level, BAR_TEXT, "center");
  }
}

/** The longest stretch of a bar that is in view and not in closed time. */
function widestPart(view, order, lane) {
  const breaks = between(lane.closed, order.start, order.end).map((span) => span.map(view.x));
  const inView = [
    Math.max(view.x(order.start), view.gutter),
    Math.min(view.x(order.end) - 1, view.gutter + view.width),
  ];
  const parts = breaks.filter(([left, right]) => right - left > NARROWEST_BREAK).reduce(without, [inView]);
  const [left, right] = parts.reduce((best, part) => (part[1] - part[0] > best[1] - best[0] ? part : best), [0, 0]);
  return { x: left, width: right - left };
}
