// The files and how they are read. Changes are tried on a draft, so the plan is safe meanwhile.

import { post, request, upload } from "../core/api.js";
import { button, download, el, onFilesDropped } from "../core/dom.js";
import { set, state } from "../core/state.js";
import { inspectAgain } from "../reading/corrections.js";
import { showFindings } from "../reading/findings.js";
import { Settings } from "../reading/settings.js";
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
  products: /produ[ckit]|prodott|artikel|item|rates?\b/i,
};

export async function startWith(files) {
  const roleOf = ({ name }) =>
    (files.length > 1 && Object.keys(NAMED).find((role) => NAMED[role].test(name))) || "orders";
  const roles = files.map(roleOf);
  if (!roles.includes("orders") || new Set(roles).size < roles.length) {
    throw new Error(
      "The files’ names do not tell which holds what. Drop the orders alone, and add the other tables in the next step.",
    );
  }
  const book = {};
  for (const [at, file] of files.entries()) book[roles[at]] = await upload(file);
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

export function editDraft(work, { reading = null, isFresh = false, isUpdate = false }) {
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
    set({ draft: { work, isFresh, isUpdate } });
    settings.show(work.book, reading);
    showFindings(findings, work.book, reading, editor);
  }

  async function takeFile(role, file) {
    const [sent, isExport] = [file && (await upload(file)), role === "orders" && !isFresh && Boolean(state.plan)];
    // The other tables of the old workbook are kept, if the new export lacks them.
    let draft = isExport ? (await withExport(work, sent)).work : withBook(work, { [role]: sent });
    const { [role]: title, ...sheets } = draft.book.options.sheets ?? {};
    if (title) draft = withOptions(draft, { sheets });
    if (role === "machines") draft = withOptions(draft, { machines: null });
    ({ work, reading } = await inspectAgain(draft, role));
    isUpdate ||= isExport;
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
      await showUpdate(settled, reading);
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
