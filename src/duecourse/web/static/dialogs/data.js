// The files and how they are read. Changes are tried on a draft, so the plan is safe meanwhile.

import { post, request, upload } from "../core/api.js";
import { button, download, el, onFilesDropped } from "../core/dom.js";
import { fieldGrid, menuField } from "../core/fields.js";
import { set, state } from "../core/state.js";
import { inspectAgain } from "../reading/corrections.js";
import { showFindings } from "../reading/findings.js";
import { FILES, Settings } from "../reading/settings.js";
import { apply } from "../work/actions.js";
import { newWork, renamed, withBook, withOptions } from "../work/edits.js";
import { openFresh } from "../work/files.js";
import { openedWork } from "../work/saving.js";
import { withExport } from "../work/steps.js";
import { Dialog } from "./dialog.js";
import { showUpdate } from "./update.js";

// Of several files that are dropped together, the names tell which is which.
const NAMED = {
  settings: /\.toml$/i,
  setup_costs: /(changeover|set.?up|r(ü|ue)st).?(cost|kosten)/i,
  orders: /order|job|auftr[aä]g|commande|pedido|ordin/i,
  setups: /changeover|set.?up|r(ü|ue)st|omstel/i,
  machines: /machine|maschine|lines?\b|m[aá]quina|macchin/i,
  products: /produ[ckit]|prodott|artikel|item|sku|rates?\b/i,
};

export async function startWith(files) {
  const roleOf = ({ name }) =>
    (files.length > 1 && Object.keys(NAMED).find((role) => NAMED[role].test(name))) || "orders";
  const roles = files.map(roleOf);
  if (isOneOfEach(roles)) await startAs(files, roles);
  else askForRoles(files, roles);
}

function isOneOfEach(roles) {
  const used = roles.filter(Boolean);
  return used.includes("orders") && new Set(used).size === used.length;
}

function askForRoles(files, guesses) {
  const choices = [...Object.entries(FILES).map(([role, [label]]) => [role, label]), ["", "Leave it out"]];
  const fields = files.map(({ name }, at) => menuField(name, `role-${at}`, guesses[at], choices, { wide: true }));
  const goOn = () => {
    const roles = fields.map((field) => field.read());
    if (!isOneOfEach(roles)) throw new Error("Choose one file for the orders, and at most one for each other table.");
    return startAs(files, roles);
  };
  new Dialog({ title: "Which file holds what?", content: fieldGrid(fields), accept: ["Go on", goOn] });
}

async function startAs(files, roles) {
  const book = {};
  for (const [at, file] of files.entries()) if (roles[at]) book[roles[at]] = await upload(file);
  editDraft(newWork(book), { isFresh: true });
}

/** Work that was saved while its book had a fault opens where that can be mended. */
export async function openWork(file) {
  const { work, kept } = await openedWork(file);
  const reading = await post("inspect", work.book);
  if (reading.error) return editDraft(work, { reading, isFresh: true });
  await apply(`Opened ${file.name}`, work, { fresh: true });
  set({ kept });
}

export const editData = () => editDraft(state.work, {});
export const resumeDraft = () => editDraft(state.draft.work, state.draft);

export function editDraft(work, { reading = null, isFresh = false, isUpdate = false, notes = [] }) {
  const findings = el("div.stack", { id: "findings" });
  const editor = {
    change: (edit) => dialog.attempt(() => inspect(edit(work))),
    setOptions: (options) => editor.change((each) => withOptions(each, options(each.book.options))),
    lead: (field, example) => settings.lead(field, example),
    setFile: (role, file) => dialog.attempt(() => takeFile(role, file)),
  };
  const settings = new Settings(editor);
  const dialog = new Dialog({
    id: "data-dialog",
    title: isUpdate ? "How today’s export is read" : "Your data, and how it is read",
    content: [settings.node, findings],
    aside: button("Save these settings", () => dialog.attempt(saveSettings), {
      title: "As a file for next week, or for the command line",
    }),
    accept: [isFresh ? "Open the board" : isUpdate ? "Go on" : "Apply", accept],
    onClose: () => set({ draft: null }),
  });
  // Enter takes a field's value. Only the button leaves the dialog.
  dialog.content.onkeydown = (event) => {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    event.target.blur();
    event.target.focus();
  };
  onFilesDropped(dialog.node, () => dialog.refuse("Drop the file on its own line under “Files”."));
  if (reading) show();
  else dialog.attempt(() => inspect(work));

  async function inspect(draft) {
    findings.classList.add("working");
    try {
      reading = await post("inspect", draft.book);
      work = draft;
    } finally {
      findings.classList.remove("working");
    }
    show();
  }

  function show() {
    if (!dialog.isOpen) return;
    set({ draft: { work, isFresh, isUpdate, notes } });
    settings.show(work.book, reading);
    showFindings(findings, work.book, reading, editor);
  }

  async function takeFile(role, file) {
    const [sent, isExport] = [file && (await upload(file)), role === "orders" && !isFresh && Boolean(state.plan)];
    // The other tables of the old workbook are kept, if the new export lacks them.
    const exported = isExport && (await withExport(work, sent));
    let draft = exported ? exported.work : withBook(work, { [role]: sent });
    const { [role]: title, ...sheets } = draft.book.options.sheets ?? {};
    if (title) draft = withOptions(draft, { sheets });
    if (role === "machines") draft = withOptions(draft, { machines: null });
    ({ work, reading } = await inspectAgain(draft, role));
    isUpdate ||= isExport;
    if (exported) notes = [...notes, ...exported.notes];
    show();
  }

  async function saveSettings() {
    download(await (await request("POST", "settings", work.book)).blob(), "plant.toml");
  }

  async function accept() {
    if (!reading || reading.error)
      throw new Error("These orders cannot be planned yet. The red note says what is needed.");
    // A start of "now", or one from a sheet, would move the plan with each reading.
    const settled = withOptions(work, { start: reading.start });
    if (isUpdate) {
      await showUpdate(settled, reading, notes);
    } else if (isFresh) await openFresh(settled);
    else await apply("Changed how the data is read", await underNewNames(settled, reading));
  }
}

/** Another Order column calls the same rows by other names. */
async function underNewNames(work, reading) {
  const before = await post("inspect", state.work.book);
  if (!before.understood || before.columns.job === reading.columns.job) return work;
  const old = before.understood.names;
  const { names } = reading.understood;
  return old.length === names.length ? renamed(work, new Map(old.map((name, row) => [name, names[row]]))) : work;
}
