// The top bar and its menu.

import { $, $$, onFilesChosen, showText } from "../core/dom.js";
import { prefer, state, watch } from "../core/state.js";
import { count } from "../core/words.js";
import { compareWithKept, keep } from "../dialogs/compare.js";
import { editData, openWork } from "../dialogs/data.js";
import { showHelp } from "../dialogs/help.js";
import { askForNow } from "../dialogs/hours.js";
import { showLoad } from "../dialogs/load.js";
import { closePlan, showPlans } from "../dialogs/plans.js";
import { askForOrder } from "../dialogs/promise.js";
import { offerReplans } from "../dialogs/replan.js";
import { askForExport } from "../dialogs/update.js";
import { act, redo, undo } from "../work/actions.js";
import { exportPlan, saveWork } from "../work/files.js";
import { solve, stopSearch } from "../work/solving.js";
import { printRunList, printWeek } from "./printing.js";

const IDLE_ONLY =
  "#plans, #all-plans, #data, #plan-from, #update, #add, #replan, #keep, #load, #freeze, [data-marks], #time-limit, #menu [data-planned] button, #save";

export function mountTop() {
  const actions = {
    data: editData,
    "plan-from": askForNow,
    undo,
    redo,
    update: askForExport,
    add: askForOrder,
    replan: offerReplans,
    solve,
    keep,
    load: showLoad,
    compare: compareWithKept,
    print: printRunList,
    "print-week": printWeek,
    plans: showPlans,
    "all-plans": showPlans,
    save: saveWork,
    help: showHelp,
    stop: () => stopSearch(state.solving),
    "start-again": closePlan,
  };
  for (const [id, action] of Object.entries(actions)) $(`#${id}`).onclick = () => act(action);
  for (const each of $$("[data-export]")) each.onclick = () => act(() => exportPlan(each.dataset.export));
  $("#open").onclick = () => $("#work-file").click();
  onFilesChosen($("#work-file"), ([file]) => act(() => openWork(file)));
  $("#menu").addEventListener("click", ({ target }) => target.closest("button") && $("#menu").hidePopover());
  $("#time-limit").onchange = ({ target }) => prefer({ timeLimit: Number(target.value) });
  $("#theme").onchange = ({ target }) => prefer({ theme: target.value });
  watch("plan saved", showBook);
  watch("plan past future kept solving", showButtons);
  watch("preferences", showPreferences);
  showPreferences();
}

function showBook() {
  const { plan, work, saved } = state;
  document.title = plan ? `${saved?.name ?? work.book.orders.name} · duecourse` : "duecourse";
  if (!plan) return;
  $("#plan-name").textContent = saved?.name ?? "Not saved";
  $("#book-name").textContent = work.book.orders.name;
  showText($("#doubt-count"), plan.book.doubts.length ? count(plan.book.doubts.length, "warning") : "");
  $("#plan-from span").textContent = `Plan from ${plan.words.begins(plan.book.start)}`;
}

function showButtons() {
  const isSolving = Boolean(state.solving);
  const hadFocus = document.activeElement.matches("#solve, #stop");
  for (const each of $$(IDLE_ONLY)) each.disabled = isSolving;
  $("#undo").disabled = isSolving || !state.past.length;
  $("#redo").disabled = isSolving || !state.future.length;
  $("#compare").disabled = isSolving || !state.kept;
  $("#solve").hidden = isSolving;
  $("#stop").hidden = !isSolving;
  $("#summary").classList.toggle("working", isSolving);
  if (hadFocus) $(isSolving ? "#stop" : "#solve").focus();
}

function showPreferences() {
  const { theme, timeLimit } = state.preferences;
  document.documentElement.dataset.theme = $("#theme").value = theme;
  $("#time-limit").value = timeLimit;
}
