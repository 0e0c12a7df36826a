// What came of reading the files: faults and their mends, what was understood, and the sheets.

import { button, el, fill } from "../core/dom.js";
import { facts, iconButton, notice, table } from "../core/parts.js";
import { count, iso, wallClock } from "../core/words.js";
import { corrected, uncorrected } from "./corrections.js";
import { roleMenu, withKey } from "./roles.js";

const BY_KEY = ["columns", "formulas", "sheets"];
const REPEATING = ["where", "shifts", "closed", "accepted"];

export function showFindings(node, book, reading, editor) {
  const { error, fixes, doubts, doubt_fixes: doubtFixes, notes, understood, sheets } = reading;
  const advised = (tone, text, offered) =>
    notice(
      tone,
      text,
      offered.length > 0 &&
        el(
          "div.group.wrapping.fixes",
          {},
          offered.map((fix) => fixButton(fix, editor)),
        ),
    );
  const startNow = reading.asks.includes("start")
    ? [{ label: "Start now", option: "start", value: iso(wallClock()) }]
    : [];
  const badCells = sheets.flatMap((sheet) => sheet.bad_cells).length;
  const several = reading.bad_cell_count > 1 && `${count(reading.bad_cell_count, "cell")} cannot be used.`;
  const marked = badCells > 0 && `${several || error}\nType the right value below, or skip the row.`;
  const accepted = book.options.accepted ?? [];
  const askAgain = () => editor.setOptions(() => ({ accepted: [] }));
  fill(
    node,
    el(
      "div.stack",
      { role: "status" },
      error ? advised("error", marked || error, [...startNow, ...fixes]) : summary(understood),
      doubts.map((text, at) => advised("doubt", text, doubtFixes[at])),
      accepted.length > 0 &&
        el("div", {}, button(`Ask again about ${count(accepted.length, "doubt")}`, askAgain, { className: "link" })),
    ),
    understood && [el("h3", {}, "The first orders, as understood"), table(understood.first[0], understood.first.slice(1))],
    sheets.toSorted((a, b) => b.bad_cells.length - a.bad_cells.length).map((sheet, at) => preview(sheet, at, editor)),
    book.corrections?.length > 0 && [
      el("h3", {}, "Your corrections"),
      el(
        "ul.entries",
        {},
        book.corrections.map((each) => correctionEntry(each, editor)),
      ),
    ],
    notes.length > 0 && [
      el("h3", {}, "How it was understood"),
      el(
        "ul.remarks",
        {},
        notes.map((text) => el("li", {}, text)),
      ),
    ],
  );
}

function summary({ orders, machines, families, work, due, start, shifts }) {
  const parts = [
    machines.length > 1 && ` on ${count(machines.length, "machine")}`,
    families.length > 1 && ` in ${families.length} families`,
  ];
  return notice(
    "fine",
    el("strong", {}, count(orders, "order"), parts),
    facts([
      ["Work", work],
      ["Due", due.join(" to ")],
      ["Start", start],
      ["Shifts", start && (shifts.join("; ") || "around the clock")],
    ]),
  );
}

/** A fix without a value leads to the field where one is typed. */
function fixButton({ label, when, option, value, example, field }, editor) {
  const followed = (options) => {
    if (BY_KEY.includes(option)) return { [option]: withKey(options[option], value[0], value[1]) };
    return { [option]: REPEATING.includes(option) ? [...(options[option] ?? []), value] : value };
  };
  const follow = () => (value === null ? editor.lead(field, example) : editor.setOptions(followed));
  return el("span", {}, button(label, follow), when && el("small.muted", {}, ` ${when}`));
}

function preview(sheet, index, editor) {
  const mend = (cell, text) => editor.change((work) => corrected(work, sheet, cell, text));
  const badCell = (cell) => {
    const input = el("input", {
      id: `cell-${index}-${cell.row}-${cell.column}`,
      value: cell.text,
      ariaLabel: `Row ${cell.row}, ${cell.heading || sheet.letters[cell.column]}`,
      onchange: () => mend(cell, input.value),
    });
    return el("td.bad", {}, input, cell.cause);
  };
  const row = ({ number, cells }) => {
    const bad = sheet.bad_cells.filter((cell) => cell.row === number);
    const skip =
      bad.length > 0 &&
      button("Skip row", () => mend(bad[0], null), { className: "link", ariaLabel: `Skip row ${number}` });
    const cell = (_, column) => {
      const fault = bad.find((each) => each.column === column);
      return fault ? badCell(fault) : el("td", {}, cells[column]);
    };
    return el(number === sheet.header ? "tr.heading" : "tr", {}, el("th", {}, number, skip), sheet.letters.map(cell));
  };
  const head = el(
    "tr",
    {},
    el("th"),
    sheet.letters.map((letter, column) => el("th", {}, letter, sheet.columns[column] && roleMenu(sheet, column, editor))),
  );
  const grid = el(
    "div.scrolling.sheet",
    { tabIndex: 0 },
    el("table", {}, el("thead", {}, head), el("tbody", {}, sheet.rows.map(row))),
  );
  requestAnimationFrame(() => grid.querySelector("td.bad")?.scrollIntoView({ block: "nearest", inline: "nearest" }));
  return [el("h3", {}, sheet.label), grid];
}

function correctionEntry(correction, editor) {
  const { sheet, row, heading, was, text } = correction;
  const said =
    text === null ? `${sheet}, row ${row} is skipped` : `${sheet}, row ${row}, ${heading}: “${text}” for “${was}”`;
  return el(
    "li",
    {},
    el("span", {}, said),
    iconButton("close", `Take back: ${said}`, () => editor.change((work) => uncorrected(work, correction))),
  );
}
