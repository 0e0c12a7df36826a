// The daily step: today's export in place of yesterday's, with all decisions kept by order name.

import { someNames } from "../board/effects.js";
import { post, upload } from "../core/api.js";
import { $, button, el, fill, onFilesDropped } from "../core/dom.js";
import { checkField, momentField } from "../core/fields.js";
import { icon } from "../core/icons.js";
import { notice, table } from "../core/parts.js";
import { state } from "../core/state.js";
import { count, fromIso, iso, number, span } from "../core/words.js";
import { inspectAgain } from "../reading/corrections.js";
import { apply } from "../work/actions.js";
import { likelyNextStart } from "../work/plan.js";
import { nextDay, withExport } from "../work/steps.js";
import { editDraft } from "./data.js";
import { Dialog } from "./dialog.js";
import { offerReplans } from "./replan.js";

const MOST_CHANGES_LISTED = 200;
const FIELDS = {
  processing: "Duration",
  quantity: "Quantity to make",
  due: "Due",
  weight: "Weight",
  family: "Family",
  release: "Release",
  deadline: "Deadline",
};

// Of these the floor knows more with each day.
const isAboutProgress = ({ field }) => field === "quantity";

export function askForExport() {
  const choose = button("Choose a file", () => $("#update-file").click(), { className: "primary" });
  const kept = "Your decisions, your settings and every table that it does not bring are kept.";
  const zone = el(
    "div.drop",
    {},
    icon("upload"),
    el("strong", {}, "Drop today’s export here"),
    el("span", {}, kept),
    choose,
  );
  const dialog = new Dialog({ id: "export-dialog", title: "Update orders", content: zone });
  choose.focus();
  onFilesDropped(dialog.node, (files) => dialog.attempt(() => updateWith(files)));
}

export async function updateWith(files) {
  if (state.solving) throw new Error("A solve is running. Stop it first.");
  if (files.length > 1)
    throw new Error("Drop only the new export. To change another table, click the file’s name in the top bar.");
  const { work: draft, notes } = await withExport(state.work, await upload(files[0]));
  const { work, reading } = await inspectAgain(draft);
  $("#export-dialog")?.dispatchEvent(new Event("cancel"));
  if (reading.error) editDraft(work, { reading, isUpdate: true, notes });
  else await showUpdate(work, reading, notes);
}

export async function showUpdate(draft, reading, notes = []) {
  const { plan, work } = state;
  const hasNames = Boolean(reading.columns.job);
  const start =
    plan.book.dated &&
    momentField("Plan from", "start", iso(likelyNextStart(plan)), { required: true, min: iso(plan.book.start) });
  const ask = () => post("board/differences", { work, book: draft.book, start: start ? start.read() : null });
  const found = await ask();
  const clashes = found.changed.filter(({ job, field }) =>
    work.edits.changed.some((edit) => edit.job === job && field in edit),
  );
  const yields =
    clashes.length > 0 &&
    checkField(clashText(clashes, work.edits.changed), "take-export", clashes.every(isAboutProgress));
  const [summary, questions] = [el("div.stack"), el("div.stack", { id: "still-open" })];
  const done = new Set();
  let asked = [];
  const show = (answer) => {
    asked = [...answer.marked_done, ...answer.unfinished];
    fill(summary, differences(answer));
    fill(questions, asked.length > 0 && stillOpen(answer, done));
  };

  const dialog = new Dialog({
    id: "update-dialog",
    title: `Update orders from ${draft.book.orders.name}`,
    width: 720,
    content: [
      start && el("div.fields", {}, start),
      hasNames
        ? summary
        : notice(
            "doubt",
            "These orders have no names, so the sequence and your edits cannot be kept. To keep them, choose an Order column.",
          ),
      notes.length > 0 && notice("fine", notes.join(" ")),
      found.arrived.length > 0 &&
        notice("fine", "The export now has what you added by hand: ", someNames(found.arrived, 6), "."),
      reading.doubts.map((text) => notice("doubt", text)),
      yields,
      hasNames && questions,
    ],
    aside: button("Check how it was read", () => {
      dialog.close();
      editDraft(draft, { reading, isUpdate: true, notes });
    }),
    accept: ["Update and replan", update],
  });
  if (start) start.onchange = () => dialog.form.checkValidity() && dialog.attempt(async () => show(await ask()));
  show(found);

  async function update() {
    const later = await nextDay(work, {
      moment: start ? fromIso(start.read()) : null,
      book: draft.book,
      has_names: hasNames,
      done: asked.filter((name) => done.has(name)),
      taken_back: yields && yields.read() ? clashes.map(({ job, field }) => [job, field]) : [],
    });
    await apply("Updated orders", later, { fresh: !hasNames, isSamePlan: true });
    dialog.close();
    if (hasNames) offerReplans(work, state.change.new);
  }
}

/** The plan takes these orders for done, and the export does not. `done` collects the answers. */
function stillOpen({ marked_done: markedDone, unfinished }, done) {
  const check = (name) =>
    el("input", {
      type: "checkbox",
      ariaLabel: `${name} is done`,
      checked: done.has(name),
      onchange: ({ target }) => done[target.checked ? "add" : "delete"](name),
    });
  const rows = [
    ...markedDone.map((name) => [name, "It was marked as done", check(name)]),
    ...unfinished.map((name) => [name, "It should have ended by then", check(name)]),
  ];
  const onchange = ({ target }) => rows.forEach(([, , box]) => box.checked !== target.checked && box.click());
  return [
    notice(
      "doubt",
      `Still open, though the plan took them for done: ${count(rows.length, "order")}. Tick those that are done. The others are planned again.`,
    ),
    table(["Order", "In the plan", "Done"], rows),
    rows.length > 1 && checkField("They are all done", "as-done", false, { onchange }),
  ];
}

function differences({ changed, finished, cancelled, withdrawn, new: fresh }) {
  const orders = [...new Set(changed.map(({ job }) => job))];
  const card = (label, names) =>
    el(
      "div.card",
      { "data-found": label },
      el("p.large", {}, `${number(names.length)} ${label}`),
      el("p.muted", {}, someNames(names, 4)),
    );
  const rows = changed
    .slice(0, MOST_CHANGES_LISTED)
    .map(({ job, field, heading, was, now }) => [
      job,
      heading ?? FIELDS[field],
      shown(field, was),
      el("strong", {}, shown(field, now)),
    ]);
  return [
    el(
      "div.pair.narrow",
      {},
      card("new", fresh),
      card("finished", finished),
      card("cancelled", [...cancelled, ...withdrawn]),
      card("changed", orders),
    ),
    withdrawn.length > 0 &&
      el(
        "p.muted",
        {},
        "Taken for cancelled, since they left the export before they were to start: ",
        someNames(withdrawn, 6),
        ".",
      ),
    rows.length > 0 && table(["Order", "What changed", "Was", "Now"], rows),
    changed.length > rows.length &&
      el("p.muted", {}, `There are ${count(changed.length - rows.length, "more change")}.`),
  ];
}

function shown(field, value) {
  const { words, book } = state.plan;
  const write = {
    processing: (time) => span(time, book.unit && "s"),
    weight: number,
    release: words.begins,
    due: words.due,
    deadline: words.due,
  };
  return value === null || value === "" ? "none" : (write[field] ?? String)(value);
}

function clashText(clashes, edits) {
  const mine = (job, field) => edits.find((edit) => edit.job === job)[field] || "none";
  const listed = clashes.map(({ job, field, now }) => `${job} (${shown(field, now)} for ${mine(job, field)})`);
  return el("span", {}, "Take the export’s new value in place of my own edit: ", someNames(listed, 4));
}
