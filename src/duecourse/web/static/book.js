// Shows the order book: its files, how it was understood, and its bad cells.

import { $, $$, element, showText } from "./dom.js";

const MOST_BYTES = 3 * 2 ** 20;
const LISTS = ["shifts", "closed"];
const ROLES = {
  job: "Order", processing: "Duration", due: "Due", weight: "Weight", family: "Family",
  release: "Release", deadline: "Deadline", after: "After", pinned: "Pinned",
};
// The reader names options as the command line does; here they are fields.
const FIELDS = {
  start: "Start", unit: "Duration unit", "setup-unit": "Changeover unit", "date-order": "Date order",
  decimal: "Decimal mark", "default-setup": "Default changeover", "initial-family": "On the machine now",
  sheet: "Sheet", encoding: "Encoding", setups: "Changeovers",
};

export function inPageWords(text) {
  return text
    ?.replace(/--column (\w+)="[^"]*"/g, (_, role) => `the “${ROLES[role]}” column`)
    .replace(/--([a-z-]+)(?: "[^"]*"| [.,](?= |$)| (?:dmy|mdy|h|min)\b(?:, min, s or d)?)?/g,
      (whole, flag) => (FIELDS[flag] ? `“${FIELDS[flag]}”` : whole))
    .replace(/(“[^”]+”) or \1/g, "$1")
    .replace(/\b([gG])ive (?=“|the “)/g, (_, g) => (g === "G" ? "Set " : "set "));
}

export async function upload(file, other) {
  if (file.size + (other?.data.length ?? 0) * 0.75 > MOST_BYTES) {
    throw new Error(`${file.name} is too large: the page takes 3 MB in all; the command line, more.`);
  }
  let binary = "";
  for (const byte of new Uint8Array(await file.arrayBuffer())) binary += String.fromCharCode(byte);
  return { name: file.name, data: btoa(binary) };
}

/** The options with the new value of one field of the form. */
export function optionsWith(options, field) {
  if (field.dataset.role) {
    const others = Object.entries(options.columns ?? {}).filter(([, heading]) => !heading || heading !== field.value);
    return { ...options, columns: { ...Object.fromEntries(others), [field.dataset.role]: field.value } };
  }
  const lines = field.value.split("\n").map((line) => line.trim()).filter(Boolean);
  return { ...options, [field.name]: LISTS.includes(field.name) ? lines : (lines[0] ?? null) };
}

export function showBook(book, view) {
  $("#orders-name").textContent = book.orders?.name ?? "Drop a CSV or XLSX file here, or choose one";
  $("#setups-name").textContent = book.setups?.name ?? "A grid or a list, unless the workbook holds them";
  $("#remove-setups").hidden = !book.setups;
  $("#reading").hidden = !view;
  $("#book-summary").textContent = summary(view);
  if (!view || view.error || view.doubts.length) $("#book").open = true;
  if (!view) return;

  const bad = view.sheets.reduce((count, sheet) => count + sheet.bad_cells.length, 0);
  if (view.error) $("#cells").open = true;
  const marked = bad > 1 && `${view.error.split("\n")[0].replace(/:$/, ".")} They are marked below.`;
  showText($("#book-error"), marked || inPageWords(view.error));
  $("#doubts").replaceChildren(...view.doubts.map((text) => element("li", {}, inPageWords(text))));
  $("#notes").replaceChildren(...notes(view).map((text) => element("li", {}, inPageWords(text))));
  $("#families").replaceChildren(...(view.understood?.families ?? []).map((value) => element("option", { value })));
  $("#previews").replaceChildren(...view.sheets.flatMap(preview));
  showColumns(book.options.columns ?? {}, view);
  for (const field of $$("#options [name]")) {
    if (field !== document.activeElement) field.value = [book.options[field.name] ?? []].flat().join("\n");
    field.ariaInvalid = Boolean(view.error?.includes(`--${field.name.replace("_", "-")}`));
  }
}

function summary(view) {
  if (!view) return "Start with your orders, or try the example.";
  if (!view.understood) return "It needs your attention.";
  const { orders, families, work, start } = view.understood;
  const parts = [`${orders.toLocaleString("en")} orders`, families.length && `${families.length} families`, `${work} of work`];
  return [...parts, start && `from ${start}`].filter(Boolean).join(" · ");
}

function notes({ notes, understood }) {
  const others = notes.filter((text) => !text.startsWith("Columns:"));
  if (!understood) return others;
  const { due, start, shifts, closed } = understood;
  const calendar = `Shifts: ${shifts.join(", ") || "around the clock"}. Closed: ${closed.join(", ") || "never"}`;
  return [`Due dates run from ${due[0]} to ${due[1]}`, ...(start ? [calendar] : []), ...others];
}

function showColumns(chosen, view) {
  if (!$("#columns").children.length) {
    for (const [role, label] of Object.entries(ROLES)) {
      const menu = element("select", { ariaLabel: `${label} column` });
      menu.dataset.role = role;
      $("#columns").append(element("label", {}, label, menu));
    }
  }
  for (const menu of $$("#columns select")) {
    const headings = view.headings.map((value) => element("option", { value }, value));
    menu.replaceChildren(element("option", { value: "" }, "None"), ...headings);
    menu.value = view.columns[menu.dataset.role] ?? chosen[menu.dataset.role] ?? "";
    menu.ariaInvalid = Boolean(view.error?.includes(`--column ${menu.dataset.role}=`));
  }
}

function preview(sheet) {
  const cell = (row, column) => {
    const bad = sheet.bad_cells.find((each) => each.row === row.number && each.column === column);
    const cause = bad ? [element("small", {}, inPageWords(bad.cause))] : [];
    return element("td", { className: bad ? "bad" : "" }, row.cells[column] ?? "", ...cause);
  };
  const head = element("tr", {}, ...["", ...sheet.letters].map((letter) => element("th", {}, letter)));
  const rows = sheet.rows.map((row) =>
    element("tr", {}, element("th", {}, row.number), ...sheet.letters.map((_, column) => cell(row, column))));
  const table = element("div", { className: "scroll", tabIndex: 0 }, element("table", {}, head, ...rows));
  return [element("h3", {}, sheet.label), table];
}
