// Puts the page together, and opens the work that the server has kept.

import { mountFilters } from "./board/filters.js";
import { mountList } from "./board/list.js";
import { mountPrinting } from "./board/printing.js";
import { mountTop } from "./board/top.js";
import { mountTotals } from "./board/totals.js";
import { chooseTool, gesture, mountChart } from "./chart/chart.js";
import { mountGestures } from "./chart/gestures.js";
import { mountTools } from "./chart/tools.js";
import { $, $$, onFilesChosen, onFilesDropped } from "./core/dom.js";
import { icon } from "./core/icons.js";
import { set, state, watch } from "./core/state.js";
import { remembered } from "./core/storage.js";
import { openWork, resumeDraft, startWith } from "./dialogs/data.js";
import { showHelp } from "./dialogs/help.js";
import { mountPlans, openPlan } from "./dialogs/plans.js";
import { updateWith } from "./dialogs/update.js";
import { mountPanel } from "./panel/panel.js";
import { act, redo, undo } from "./work/actions.js";
import { openExample } from "./work/files.js";
import { refreshPlans } from "./work/keeping.js";
import { followSolve } from "./work/solving.js";
import { hasOldWork, takeOver } from "./work/takeover.js";

function showScreen() {
  $("#welcome").hidden = Boolean(state.plan);
  for (const node of $$("#workspace, [data-planned]")) node.hidden = !state.plan;
}

function showMessage() {
  $("#message").hidden = !state.message;
  $("#message span").textContent = state.message;
}

function takeFiles(files) {
  if ($("dialog")) return;
  if (/\.json$/i.test(files[0].name)) act(() => openWork(files[0]));
  else act(() => (state.plan ? updateWith(files) : startWith(files)));
}

function key(event) {
  if ($("dialog, :popover-open")) return;
  const isTyping = event.target.matches("input:not([type=checkbox]), textarea");
  const letter = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  if (event.key === "Escape" && !isTyping) return stepOut();
  if (isTyping) return;
  if (letter === "z" || letter === "y") act(letter === "y" || event.shiftKey ? redo : undo);
  else if (event.key === "/" || (letter === "f" && state.plan)) $("#search").select();
  else if (event.key === "?") showHelp();
  else if (event.key === "Enter" && event.target.matches("#list, #chart")) $("#panel").focus();
  else return;
  event.preventDefault();
}

function stepOut() {
  if (state.message) set({ message: null });
  else if (gesture.tool) chooseTool(null);
  else if ($("#panel").contains(document.activeElement)) $("#list").focus();
  else set({ selected: null });
}

/** The plan that the address names, or else the one that was saved last. */
async function openKeptWork() {
  const { plan: busyWith, draft, solving } = remembered("sessionStorage", "busy") ?? {};
  try {
    await takeOver((await refreshPlans()).taken_over);
  } catch ({ message }) {
    const waits = "The work that an earlier release left in this browser is safe, and is taken over after that.";
    set({ unsaved: { message: (await hasOldWork()) ? `${message} ${waits}` : message } });
  }
  try {
    const id = new URLSearchParams(location.search).get("plan") ?? (state.plans && (await refreshPlans()).plans[0]?.id);
    if (id && state.plans) await openPlan(id);
  } finally {
    showScreen();
  }
  if (busyWith !== state.saved?.id) return;
  set({ draft, solving });
  if (solving) followSolve();
  else if (draft) resumeDraft();
}

for (const node of $$("[data-icon]")) node.prepend(icon(node.dataset.icon));
watch("plan", showScreen);
watch("message", showMessage);
showScreen();
$("#welcome").hidden = true; // until it is known that there is no work to open
for (const mount of [
  mountTop,
  mountTotals,
  mountTools,
  mountChart,
  mountGestures,
  mountList,
  mountFilters,
  mountPanel,
  mountPrinting,
  mountPlans,
])
  mount();

$("#message button").onclick = () => set({ message: null });
$("#choose").onclick = () => $("#orders-file").click();
$("#open-too").onclick = () => $("#work-file").click();
$("#example").onclick = () => act(openExample);
onFilesChosen($("#orders-file"), takeFiles);
onFilesChosen($("#update-file"), (files) => act(() => updateWith(files)));
onFilesDropped(document.body, takeFiles);
addEventListener("keydown", key);
act(openKeptWork);
