// The form of files and reading options. Its labels are those that the reader's messages use.

import { $$, button, el, fill, onFilesChosen, onFilesDropped } from "../core/dom.js";
import { checkField, durationField, linesField, menu, menuField, momentField, textField } from "../core/fields.js";
import { iconButton, section } from "../core/parts.js";
import { patch } from "../core/patch.js";
import { iso, wallClock } from "../core/words.js";

export const FILES = {
  orders: ["Orders"],
  setups: ["Changeovers", "A grid, a list, or rules by attribute"],
  products: ["Products", "Rates, families and attributes"],
  machines: ["Machines", "Speeds, families and shifts"],
  setup_costs: ["Costs", "What each changeover costs"],
  settings: ["Settings", "As saved here or by the command line"],
};
const TABLES = ["setups", "products", "machines", "setup_costs"];
const USUAL_ROLES = ["job", "processing", "due", "weight", "family", "machine"];
const UNITS = [
  ["", "As the file says"],
  ["s", "seconds"],
  ["min", "minutes"],
  ["h", "hours"],
  ["d", "days"],
];
const NO_COLUMN = "\n"; // which no heading can be

export class Settings {
  node = el("div.stack", { id: "settings" });
  #unfolded = new Set();

  constructor(editor) {
    this.editor = editor;
  }

  show(book, reading) {
    const fresh = el(
      "div",
      {},
      section(
        "Files",
        Object.keys(FILES).map((role) => this.#file(role, book[role])),
        this.#sheets(book, reading),
      ),
      section("Calendar", this.#calendar(book.options, reading)),
      section("Columns", this.#columns(book.options, reading)),
      section("Formulas", this.#formulas(book.options, reading)),
      section("Rows", this.#rows(book.options, reading)),
      section("Machines and changeovers", this.#plant(book, reading)),
      section("Costs", this.#costs(book.options, reading)),
      section("Ways of writing", this.#writing(book.options, reading)),
    );
    const markAsked = (node) =>
      $$("[name]", node).forEach((each) => (each.ariaInvalid = reading.asks.includes(each.name)));
    [this.node, fresh].forEach(markAsked);
    patch(this.node, fresh);
  }

  /** Puts the focus where a fix is typed, with its example as a start. */
  lead(field, example) {
    if (field.endsWith("-upload")) return this.node.querySelector(`#choose-${field.split("-")[0]}`).click();
    // The roles of other tables are chosen above their columns.
    const [, table] = field.match(/^column-(\w+)\./) ?? [];
    const control = document.querySelector(table ? `[id^="role-${table}-"]` : `#settings [name="${field}"]`);
    if (!control) return;
    const folded = control.closest("details");
    if (folded) folded.open = true;
    if (field === "formulas" && example) {
      this.node.querySelector("#formula-role").value = example[0];
      control.value = example[1];
    } else if (typeof example === "string" && "placeholder" in control) control.placeholder = `For example ${example}`;
    control.scrollIntoView({ block: "center" });
    control.focus();
  }

  /** Makes a field set the option of its name. */
  #bound(field) {
    const { name } = field.querySelector("[name]");
    field.onchange = () => {
      const value = field.read();
      this.editor.setOptions(() => ({ [name]: value === "" ? null : value }));
    };
    return field;
  }

  #grid = (...fields) =>
    el(
      "div.fields",
      {},
      fields.filter(Boolean).map((field) => this.#bound(field)),
    );

  #file(role, file) {
    const [title, meaning] = FILES[role];
    const input = el("input", { type: "file", id: `${role}-upload`, hidden: true });
    const take = ([chosen]) => this.editor.setFile(role, chosen);
    const line = el(
      "div.file",
      {},
      el("strong", {}, title),
      el(file ? "span" : "span.muted", {}, file?.name ?? meaning),
      file && role !== "orders" && iconButton("close", `Remove ${file.name}`, () => take([null])),
      button(file ? "Replace" : "Add", () => input.click(), {
        id: `choose-${role}`,
        title: `Choose the file of ${title.toLowerCase()}`,
      }),
      input,
    );
    onFilesChosen(input, take);
    onFilesDropped(line, take);
    return line;
  }

  /** For each table, a choice among the sheets of its own file, or else of the orders'. */
  #sheets(book, { sheet_names_by_file: titles }) {
    const chosen = book.options.sheets ?? {};
    const choice = (role) => {
      const names = titles[book[role] ? role : "orders"] ?? [];
      const onchange = ({ target }) =>
        this.editor.setOptions((now) => ({ sheets: withEntry(now.sheets, role, target.value) }));
      const choices = [["", "By its title"], ...names.map((name) => [name, name])];
      const isOffered = names.length > 1 || chosen[role];
      return isOffered && menuField(`${FILES[role][0]} sheet`, `sheet-${role}`, chosen[role], choices, { onchange });
    };
    return el("div.fields", {}, TABLES.map(choice));
  }

  #formulas(options, { formula_roles: roles }) {
    const titles = Object.fromEntries(roles);
    const set = (role, text) => this.editor.setOptions((now) => ({ formulas: withEntry(now.formulas, role, text) }));
    const role = menu(roles, null, { id: "formula-role", ariaLabel: "What it computes", style: "flex: none; width: auto" });
    const text = el("input", {
      name: "formulas",
      ariaLabel: "Formula",
      autocomplete: "off",
      placeholder: "[Metres] / [machines.Pace]",
    });
    const add = () => text.value.trim() && set(role.value, text.value.trim());
    text.onkeydown = ({ key }) => key === "Enter" && add();
    const entry = ([each, formula]) =>
      el(
        "li",
        {},
        el("span", {}, `${titles[each] ?? each} = ${formula}`),
        iconButton("close", `Remove the formula for ${titles[each] ?? each}`, () => set(each, "")),
      );
    return [
      el("ul.entries", {}, Object.entries(options.formulas ?? {}).map(entry)),
      el("div.group", {}, role, text, button("Set formula", add, { id: "add-formula" })),
    ];
  }

  #costs(options, { inherited }) {
    const price = (label, name, meaning) =>
      textField(label, name, options[name], { inputMode: "decimal", placeholder: inherited[name] ?? meaning });
    return this.#grid(
      menuField("Lateness", "lateness", options.lateness, [
        ["", inherited.lateness ? "As the settings say" : "Regular shifts count"],
        ["calendar", "Every hour counts"],
        ["worked", "Hours really worked count"],
        ...(inherited.lateness || options.lateness === "shifts" ? [["shifts", "Regular shifts count"]] : []),
      ]),
      price("Late fee", "late_fee", "Once for each late order"),
      price("Changeover price", "setup_price", "For each hour of changeover"),
      price("Price of time", "makespan_price", "For each hour until all is done"),
    );
  }

  #calendar(options, { start, inherited }) {
    const now = button("Start now", () => this.editor.setOptions(() => ({ start: iso(wallClock()) })), {
      className: "link",
      id: "start-now",
    });
    const lines = (label, name, example, hint) =>
      linesField(label, name, options[name], { hint, placeholder: inherited[name] ?? `For example ${example}` });
    return this.#grid(
      momentField("Start", "start", start ?? options.start?.replace(" ", "T"), { hint: now }),
      textField("Time zone", "timezone", options.timezone, {
        choices: Intl.supportedValuesOf("timeZone"),
        placeholder: inherited.timezone ?? "Only for times with a zone",
      }),
      lines("Shifts", "shifts", "Mon-Fri 06:00-22:00", "One to a line. With none, work never stops."),
      lines("Closed", "closed", "2027-12-24..2028-01-02", "Days or spans, one to a line."),
    );
  }

  #columns(options, { roles, headings: ofOrders, product_headings: ofProducts = [], columns, asks }) {
    const headings = [...new Set([...ofOrders, ...ofProducts])];
    const choice = ([role, title]) => {
      const found = columns[role] ?? options.columns?.[role];
      const own = found && !headings.includes(found) ? [found] : [];
      const choices = [["", "–"], [NO_COLUMN, "None"], ...[...own, ...headings].map((heading) => [heading, heading])];
      const onchange = ({ target }) =>
        this.editor.setOptions((now) => ({ columns: mapped(now.columns, role, target.value) }));
      return menuField(`${title} column`, `column-${role}`, found === "" ? NO_COLUMN : found, choices, { onchange });
    };
    const isShown = ([role]) =>
      USUAL_ROLES.includes(role) ||
      role in columns ||
      role in (options.columns ?? {}) ||
      asks.includes(`column-${role}`);
    const grid = (some) => el("div.fields.thirds", {}, some.map(choice));
    return [grid(roles.filter(isShown)), this.#folded("More columns", grid(roles.filter((role) => !isShown(role))))];
  }

  #folded(title, content) {
    const ontoggle = ({ target }) => this.#unfolded[target.open ? "add" : "delete"](title);
    return el("details", { open: this.#unfolded.has(title), ontoggle }, el("summary", {}, title), content);
  }

  #rows(options, { headings, values, other_values: others = {}, sheet_names: sheets, inherited }) {
    const where = options.where ?? [];
    const remove = (text) => this.editor.setOptions((now) => ({ where: now.where.filter((each) => each !== text) }));
    return [
      el(
        "ul.entries",
        {},
        where.map((text) =>
          el(
            "li",
            {},
            el("span", {}, filterWords(text)),
            iconButton("close", `Remove the filter ${text}`, () => remove(text)),
          ),
        ),
      ),
      el("div.field", {}, el("span", {}, "Row filter"), this.#newFilter([...headings, ...Object.keys(others)], [...values, ...Object.values(others)])),
      this.#grid(
        textField("Priorities", "weights", options.weights, {
          placeholder: inherited.weights ?? "For example High=5, Low=1",
        }),
        sheets.length > 1 &&
          menuField("Sheet", "sheet", options.sheet, [["", "The likeliest"], ...sheets.map((name) => [name, name])]),
        checkField("Include hidden rows", "include_hidden", options.include_hidden),
      ),
    ];
  }

  #newFilter(headings, values) {
    const offered = el("datalist", { id: "filter-values" });
    const offer = () =>
      fill(
        offered,
        (values[headings.indexOf(heading.value)] ?? []).map((value) => el("option", { value })),
      );
    const heading = menu(
      headings.map((each) => [each, each]),
      null,
      { id: "filter-heading", ariaLabel: "Column to filter by", onchange: offer },
    );
    const test = menu(
      [
        ["=", "is"],
        ["!=", "is not"],
      ],
      "=",
      { ariaLabel: "Test", style: "flex: none; width: auto" },
    );
    const value = el("input", { name: "where", ariaLabel: "Values, with commas between", list: offered.id, autocomplete: "off" });
    const add = () => {
      const filter = heading.value + test.value + value.value;
      value.value = "";
      this.editor.setOptions((now) => ({ where: [...(now.where ?? []), filter] }));
    };
    value.onkeydown = ({ key }) => key === "Enter" && add();
    offer();
    return el("div.group", {}, heading, test, value, offered, button("Add filter", add, { id: "add-filter" }));
  }

  #plant({ options, machines }, { understood, inherited }) {
    return this.#grid(
      !machines &&
        textField("Machines", "machines", options.machines, { placeholder: "A count, or names with commas" }),
      textField("Current family", "initial_family", options.initial_family, {
        choices: understood?.families,
        placeholder: inherited.initial_family ?? "What the machine is set up for",
      }),
      defaultChangeover(options.default_setup, !understood || understood.unit, inherited.default_setup),
      menuField("Combine changeovers", "combine_setups", options.combine_setups, [
        ["", "–"],
        ["max", "The longest rule counts"],
        ["sum", "The rules add up"],
      ]),
      textField("Empty family", "blank_family", options.blank_family, {
        choices: ["none"],
        placeholder: "A name, or none",
      }),
      checkField(
        "Free machines: an order may leave the machine that the export names",
        "free_machines",
        options.free_machines,
      ),
    );
  }

  #writing(options) {
    return this.#grid(
      menuField("Unit", "unit", options.unit, UNITS),
      menuField("Changeover unit", "setup_unit", options.setup_unit, UNITS),
      menuField("Date order", "date_order", options.date_order, [
        ["", "As the file shows"],
        ["dmy", "Day, month, year"],
        ["mdy", "Month, day, year"],
      ]),
      menuField("Decimal mark", "decimal", options.decimal, [
        ["", "As the file shows"],
        [".", "Point: 1.5"],
        [",", "Comma: 1,5"],
      ]),
      textField("Encoding", "encoding", options.encoding, {
        choices: ["utf-8", "cp1252", "cp1250", "cp1251", "shift_jis", "gbk"],
        placeholder: "As the file shows",
      }),
    );
  }
}

/** Work that was saved with a bare number keeps it, and the notes say how that is read. */
function defaultChangeover(text, hasUnits, placeholder) {
  const [, amount, unit] = text?.match(/^(\d+) (s|min|h|d)$/) ?? [];
  if (text && !unit)
    return textField("Default changeover", "default_setup", text, { hint: hasUnits && "Empty it to choose a unit." });
  return durationField("Default changeover", "default_setup", amount, unit ?? (hasUnits && "min"), { placeholder });
}

/** The columns with a new heading for one role. "" lets the reader choose. */
function mapped(columns = {}, role, heading) {
  const others = Object.entries(columns).filter(([each, text]) => each !== role && (!text || text !== heading));
  return Object.fromEntries([...others, ...(heading ? [[role, heading.trim()]] : [])]);
}

/** A mapping with a new value for one key, or without that key if the value is empty. */
const withEntry = (mapping = {}, key, value) =>
  Object.fromEntries(Object.entries({ ...mapping, [key]: value }).filter(([, each]) => each));

const filterWords = (text) =>
  `Only rows where ${text.replace(/!=|=/, (test) => (test === "=" ? " is " : " is not ")).replace(/ $/, " empty")}`;
