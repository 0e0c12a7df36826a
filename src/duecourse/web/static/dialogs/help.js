// What the keys do, and what the marks mean.

import { el } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { facts, joined } from "../core/parts.js";
import { Dialog } from "./dialog.js";

const KEYS = [
  ["Arrows", "Select an order, in the chart or the list"],
  ["Alt+Arrows", "Move it along its machine. In the chart, up and down change the machine."],
  ["Enter Esc", "Go to the selected order’s panel, and back"],
  ["+ −", "Zoom the chart. The wheel does too, with Ctrl where the lanes scroll."],
  ["Shift+Arrows", "Pan the chart, or drag its background"],
  ["/", "Search"],
  ["Ctrl+Z Ctrl+Y", "Undo and redo"],
  ["Esc", "Give up a drag"],
];

export function showHelp() {
  const keys = (names) =>
    joined(
      names.split(" ").map((name) => el("kbd", {}, name)),
      " ",
    );
  const marks = [
    [
      el("i.late-mark"),
      "Under a bar: the order is late. A frame marks a missed deadline or promise, or a forbidden changeover.",
    ],
    [icon("running"), "The order is running."],
    [icon("lock"), "It is locked to its machine."],
    [icon("link"), "It is locked behind its neighbour."],
    [icon("flag"), "It is promised for a time, which Solve and Replan keep."],
    [icon("edited"), "You have edited or added it."],
  ];
  new Dialog({
    title: "Keys and marks",
    width: 620,
    content: [
      facts(KEYS.map(([names, meaning]) => [keys(names), meaning])),
      el("h3", {}, "Marks"),
      facts(marks),
      el("p.muted", {}, "A thin grey line between two bars is a changeover."),
    ],
    cancel: "Close",
  });
}
