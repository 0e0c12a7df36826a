// What the planner can do. Each action asks the server, and only then changes the state.

import { call, request } from "./api.js";
import { inPageWords, showBook } from "./book.js";
import { $, $$, download, showText } from "./dom.js";
import { showOverview, showSelection, showSequence, whatChanged } from "./plan.js";
import { commit, persist, state, undo } from "./store.js";

export const shown = { plan: null, before: null, selected: null };
let queue = Promise.resolve();

/** Runs actions one after another, so that quick keys never act on a stale plan. */
export function act(action) {
  queue = queue.then(async () => {
    showText($("#message"), "");
    try {
      await action();
    } catch (error) {
      showText($("#message"), inPageWords(error.message));
    }
    showButtons();
  });
}

export const selectedPlace = () => Math.max(shown.plan.sequence.indexOf(shown.selected), 0);

export function select(place) {
  shown.selected = shown.plan.sequence[place];
  showSelection(shown.plan, place);
}

/** Scrolls the table, but not the page, to the selected order. */
export function revealSelected() {
  const [frame, row] = [$(".sequence"), $("#jobs tbody").rows[selectedPlace()]];
  const top = row.offsetTop - frame.scrollTop;
  if (top < 60 || top > frame.clientHeight - 30) frame.scrollTop = row.offsetTop - 120;
}

/** Shows the current work from scratch. */
export async function refresh() {
  const { book } = state.work;
  const view = book.orders && (await call("POST", "inspect", book));
  showBook(book, view);
  shown.plan = null;
  $("#plan").hidden = true;
  if (view && !view.error) showPlan(await call("POST", "evaluate", state.work));
}

export async function replaceWork(work) {
  if (work.book.orders) await call("POST", "inspect", work.book); // a refusal leaves all as it was
  await stopWatching();
  commit(work);
  await refresh();
}

export async function adjust(changes) {
  if (state.solving) throw new Error("Stop the solve first.");
  const work = { ...state.work, ...changes };
  const plan = await call("POST", "evaluate", work);
  commit({ ...work, sequence: plan.sequence });
  showPlan(plan);
}

export const edit = (changes) => adjust({ sequence: shown.plan.sequence, edits: { ...state.work.edits, ...changes } });

export async function moveSelected(target) {
  const sequence = [...shown.plan.sequence];
  if (target < 0 || target >= sequence.length || target === selectedPlace()) return;
  sequence.splice(target, 0, ...sequence.splice(selectedPlace(), 1));
  await adjust({ sequence });
  revealSelected();
}

export async function stepBack() {
  if (state.solving || !state.past.length) return;
  const { book } = state.work;
  undo();
  const sameBook = shown.plan && state.work.book === book;
  await (sameBook ? call("POST", "evaluate", state.work).then(showPlan) : refresh());
}

export async function exportPlan(ending) {
  download(await (await request("POST", `export/${ending}`, state.work)).blob(), `plan.${ending}`);
}

export async function startSolve() {
  const { id } = await call("POST", "solves", { ...state.work, time_limit: Number($("#time-limit").value) });
  state.solving = id;
  commit(state.work);
  $("#book").open = false;
  $("#status").textContent = "Solving";
  watchSolve();
}

export const stopSolve = () => state.solving && request("DELETE", `solves/${state.solving}`);

export async function watchSolve() {
  const id = state.solving;
  let latest = shown.plan;
  try {
    for (let answer = { version: "" }; !answer.done; ) {
      answer = await call("GET", `solves/${id}?seen=${answer.version}`);
      if (state.solving !== id) return;
      if (answer.plan) {
        latest = answer.plan;
        state.work = { ...state.work, sequence: latest.sequence, search: latest.search };
        persist();
        showOverview(latest);
      }
      $("#status").textContent = answer.compiling
        ? "Preparing the solver for this computer. This happens once."
        : `Solving: ${answer.seconds.toFixed(0)} s`;
    }
  } catch (error) {
    showText($("#message"), `${error.message} The best plan so far is kept.`);
  }
  state.solving = null;
  persist();
  shown.selected = null;
  if (latest) showPlan(latest);
  showButtons();
}

async function stopWatching() {
  await Promise.resolve(stopSolve()).catch(() => {}); // it may have ended already
  state.solving = null;
}

function showPlan(plan) {
  [shown.before, shown.plan] = [shown.plan, plan];
  $("#plan").hidden = false;
  showOverview(plan);
  showSequence(plan, shown.before);
  select(selectedPlace());
  $("#status").textContent = whatChanged(plan, shown.before);
}

function showButtons() {
  const solving = Boolean(state.solving);
  const [idle, busy] = solving ? [$("#solve"), $("#stop")] : [$("#stop"), $("#solve")];
  const hadFocus = document.activeElement === idle;
  for (const node of $$("#solve, #editor, #add, #unfreeze")) node.disabled = solving;
  $("#stop").disabled = !solving;
  $("#undo").disabled = solving || !state.past.length;
  $("#save").disabled = !state.work.book.orders;
  if (hadFocus) busy.focus();
}
