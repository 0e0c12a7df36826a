// The plans that the server keeps: open one, also as of an earlier day, rename it or delete it.

import { get, request } from "../core/api.js";
import { $, button, el, fill } from "../core/dom.js";
import { menu, textField } from "../core/fields.js";
import { notice, table } from "../core/parts.js";
import { set, state, watch } from "../core/state.js";
import { day, fromIso } from "../core/words.js";
import { act, reopen } from "../work/actions.js";
import { saveWork } from "../work/files.js";
import { addPlan, belongTo, hasUnsavedSteps, refreshPlans } from "../work/keeping.js";
import { upToDate } from "../work/saving.js";
import { editData } from "./data.js";
import { Dialog } from "./dialog.js";

const CLOSED = { work: null, plan: null, past: [], future: [], kept: null, change: null, selected: null };

export function mountPlans() {
  watch("plans saved", showLists);
  watch("unsaved plan", showUnsaved);
  addEventListener("focus", () => state.saved && act(() => refreshPlans().catch(() => {}), { isQuiet: true }));
  addEventListener("beforeunload", (event) => state.unsaved && hasUnsavedSteps() && event.preventDefault());
}

export async function showPlans() {
  const { file } = await refreshPlans();
  const content = [el("div", { "data-plans": "" }), el("p.muted", {}, `Each step is saved in ${file}.`)];
  new Dialog({ id: "plans-dialog", title: "Your plans", width: 820, content, cancel: "Close" });
  showLists();
}

/** Work that cannot be read opens where that can be mended. */
export async function openPlan(id) {
  const { content, ...saved } = await get(`plans/${id}`);
  const { work, past, kept } = content;
  set({ ...CLOSED, work: upToDate(work), past: past.map(upToDate), kept: kept && upToDate(kept) });
  try {
    await reopen();
  } catch (error) {
    editData();
    throw error;
  } finally {
    belongTo(saved);
  }
}

export async function closePlan() {
  if (!mayLeave()) return;
  set(CLOSED);
  belongTo(null);
  await refreshPlans().catch(() => {});
}

const mayLeave = () =>
  !hasUnsavedSteps() || confirm("The last steps of this plan are not saved. Leave it all the same?");
const dayOf = (text) => day(fromIso(`${text.slice(0, 10)}T00:00`));
const savedAt = (text) => `${dayOf(text)} ${text.slice(11, 16)}`;

function showLists() {
  const plans = state.plans?.plans ?? [];
  $("#kept-plans").hidden = !plans.length;
  for (const node of document.querySelectorAll("[data-plans]"))
    fill(
      node,
      plans.length ? table(["Plan", "Saved", "Earlier days", ""], plans.map(planRow), 3) : "There are none yet.",
    );
}

function planRow(plan) {
  const opening = (open) => () =>
    act(async () => {
      $("#plans-dialog")?.dispatchEvent(new Event("cancel"));
      if (mayLeave()) await open();
    });
  const [, ...earlier] = plan.versions;
  const label = (version) => (version.day ? `${dayOf(version.day)}, saved ` : "Saved ") + savedAt(version.saved_at);
  const choices = [["", "Open a copy as of…"], ...earlier.map((version, at) => [String(at), label(version)])];
  const onchange = ({ target }) => target.value && opening(() => openVersion(plan, earlier[target.value]))();
  const link = (text, onclick) => button(text, onclick, { className: "link", ariaLabel: `${text} ${plan.name}` });
  return [
    [
      button(
        plan.name,
        opening(() => openPlan(plan.id)),
        { className: "link" },
      ),
      plan.id === state.saved?.id && el("small", {}, " open"),
    ],
    savedAt(plan.saved_at),
    earlier.length > 0 && menu(choices, "", { ariaLabel: `Earlier days of ${plan.name}`, onchange }),
    [link("Rename", () => askForName(plan)), " · ", link("Delete", () => askToDelete(plan))],
  ];
}

/** As a plan of its own, so that the later days stay as they are. */
async function openVersion({ id, name }, version) {
  const work = await get(`plans/${id}/versions/${version.id}`);
  const copy = await addPlan(`${name} as of ${dayOf(version.day || version.saved_at)}`, { work });
  await openPlan(copy.id);
}

function askForName({ id, name }) {
  const field = textField("Name", "plan-name", name, { required: true, maxLength: 190, wide: true });
  const rename = () => request("PATCH", `plans/${id}`, { name: field.read() }).then(refreshPlans);
  new Dialog({ title: `Rename ${name}`, content: field, accept: ["Rename", rename] });
}

function askToDelete({ id, name }) {
  const remove = async () => {
    await request("DELETE", `plans/${id}`);
    const wasOpen = id === state.saved?.id;
    if (wasOpen) {
      set(CLOSED);
      belongTo(null);
    }
    const [latest] = (await refreshPlans()).plans;
    if (wasOpen && latest) act(() => openPlan(latest.id));
  };
  const content = el("p", {}, "Its files and all its earlier days are deleted with it. This cannot be undone.");
  new Dialog({ title: `Delete ${name}?`, content, accept: ["Delete", remove] }).cancel.focus();
}

function showUnsaved() {
  const { unsaved, saved, plan } = state;
  $("#unsaved").hidden = !unsaved;
  if (!unsaved) return;
  const keepMine = async () => belongTo(await addPlan(`${saved.name}, copy`, state));
  const offers = unsaved.isOutOfDate
    ? { ...(!unsaved.isDeleted && { "Open the latest": () => openPlan(saved.id) }), "Keep mine as a copy": keepMine }
    : plan && { "Try again": () => {}, "Save work as a file": saveWork };
  const buttons = Object.entries(offers ?? {}).map(([label, action]) => button(label, () => act(action)));
  fill(
    $("#unsaved"),
    notice("error", el("strong", {}, "Your steps here are not being saved. "), unsaved.message),
    buttons,
  );
}
