// Connects the page's controls to the actions.

import {
  act, edit, exportPlan, moveSelected, refresh, replaceWork, revealSelected, select, selectedPlace,
  shown, startSolve, stepBack, stopSolve, watchSolve,
} from "./actions.js";
import { call } from "./api.js";
import { inPageWords, optionsWith, upload } from "./book.js";
import { $, $$, download, showText } from "./dom.js";
import { showSequence } from "./plan.js";
import { emptyWork, openedWork, savedWork, state } from "./store.js";

const onClick = (selector, action) => $(selector).addEventListener("click", () => act(action));
const changeBook = (changes) => replaceWork({ ...state.work, book: { ...state.work.book, ...changes } });

function onSubmit(selector, action) {
  $(selector).addEventListener("submit", (event) => {
    event.preventDefault();
    const values = Object.fromEntries(new FormData(event.target));
    act(() => action(values));
  });
}

function onFile(selector, action) {
  $(selector).addEventListener("change", ({ target }) => {
    const [file] = target.files;
    target.value = "";
    if (file) act(() => action(file));
  });
}

// The order book

async function takeOrders(file) {
  // The plant's calendar and changeovers outlast an order book; the example's do not.
  const example = await call("GET", "example");
  const { book } = state.work.book.orders?.data === example.orders.data ? emptyWork() : state.work;
  const { columns, sheet, ...options } = book.options;
  await replaceWork({ ...emptyWork(), book: { ...book, options, orders: await upload(file, book.setups) } });
  $("#book").open = true;
}

const takeSetups = async (file) => changeBook({ setups: await upload(file, state.work.book.orders) });

for (const [kind, take] of [["orders", takeOrders], ["setups", takeSetups]]) {
  const zone = $(`#${kind}-drop`);
  onFile(`#${kind}-file`, take);
  zone.addEventListener("dragover", () => zone.classList.add("over"));
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", ({ dataTransfer: { files: [file] } }) => {
    zone.classList.remove("over");
    if (file) act(() => take(file));
  });
}
// Otherwise a file dropped beside its zone would replace the page.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());

onClick("#example", async () => replaceWork({ ...emptyWork(), book: await call("GET", "example") }));
onClick("#remove-setups", () => changeBook({ setups: null }));
$("#options").addEventListener("change", ({ target: { name, value, dataset } }) =>
  act(() => changeBook({ options: optionsWith(state.work.book.options, { name, value, dataset }) })));

// Solving, saving and undoing

onClick("#solve", startSolve);
onClick("#stop", stopSolve);
onClick("#undo", stepBack);
onClick("#save", () => download(new Blob([savedWork()]), "work.duecourse.json"));
$("#open").addEventListener("click", () => $("#work-file").click());
onFile("#work-file", async (file) => replaceWork(openedWork(await file.text(), file.name)));
for (const button of $$("[data-export]")) {
  button.addEventListener("click", () => act(() => exportPlan(button.dataset.export)));
}
addEventListener("keydown", (event) => {
  if (event.key === "Escape") showText($("#message"), "");
  if ((event.ctrlKey || event.metaKey) && event.key === "z" && !event.target.matches("input, textarea")) {
    event.preventDefault();
    act(stepBack);
  }
});

// Adjusting the sequence

const rows = $("#jobs tbody");
const placeOf = (event) => event.target.closest("tr").sectionRowIndex;
const focusSelected = () => rows.rows[selectedPlace()].focus();

onClick("#earlier", () => moveSelected(selectedPlace() - 1));
onClick("#later", () => moveSelected(selectedPlace() + 1));
onSubmit("#move", ({ place }) => moveSelected(place - 1));
onClick("#freeze", () => edit({ pinned: shown.plan.sequence.slice(0, selectedPlace() + 1) }));
onClick("#unfreeze", () => edit({ pinned: [] }));
onSubmit("#change", (values) => {
  const job = shown.plan.jobs[selectedPlace()];
  const changed = Object.fromEntries(Object.entries(values).filter(([key, value]) => value !== job[key]));
  return edit({ changed: [...state.work.edits.changed, { job: shown.selected, ...changed }] });
});
$("#late-only").addEventListener("change", () => {
  showSequence(shown.plan, shown.before);
  select(rows.querySelector("tr:not([hidden])")?.sectionRowIndex ?? 0);
});
$("#gantt").addEventListener("click", ({ target }) => {
  const index = Number(target.closest(".bar")?.dataset.job);
  const place = shown.plan.jobs.findIndex((job) => job.index === index);
  if (place >= 0) {
    select(place);
    revealSelected();
  }
});

for (const type of ["click", "dragstart"]) rows.addEventListener(type, (event) => select(placeOf(event)));
rows.addEventListener("dragover", ({ target }) => target.closest("tr").classList.add("target"));
rows.addEventListener("dragleave", ({ target }) => target.closest("tr").classList.remove("target"));
rows.addEventListener("drop", (event) => {
  event.target.closest("tr").classList.remove("target");
  if (!event.dataTransfer.files.length) act(() => moveSelected(placeOf(event)));
});
rows.addEventListener("keydown", (event) => {
  const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -1e6, End: 1e6 }[event.key];
  if (!step) return;
  event.preventDefault();
  act(async () => {
    const visible = [...rows.rows].filter((row) => !row.hidden);
    const at = visible.indexOf(rows.rows[selectedPlace()]) + step;
    const target = visible[Math.min(Math.max(at, 0), visible.length - 1)].sectionRowIndex;
    await (event.altKey ? moveSelected : select)(target);
    focusSelected();
  });
});

$("#add").addEventListener("click", () => {
  $("#rush form").reset();
  $("#rush [name=due]").value = shown.plan.jobs[0].due;
  showText($("#rush-error"), "");
  $("#rush").showModal();
});
$("#rush-cancel").addEventListener("click", () => $("#rush").close());
onSubmit("#rush form", async (order) => {
  try {
    await edit({ added: [...state.work.edits.added, order] });
    select(shown.plan.sequence.indexOf(order.job.trim()));
    revealSelected();
    $("#rush").close();
  } catch (error) {
    showText($("#rush-error"), inPageWords(error.message));
  }
});

act(async () => {
  await refresh();
  if (state.work.sequence && shown.plan) $("#book").open = false;
  if (state.solving) watchSolve();
});
