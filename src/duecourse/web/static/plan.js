// Shows the plan: its figures, its Gantt chart, the sequence, and what has changed.

import { $, $$, element, showText } from "./dom.js";

export function showOverview(plan) {
  for (const node of $$("[data-figure]")) node.textContent = plan.figures[node.dataset.figure];
  showText($("#missed"), plan.missed.length ? `Hard deadlines missed: ${plan.missed.join(", ")}.` : "");
  const fresh = element("template", { innerHTML: plan.gantt }); // the server escapes users' text
  patch($("#gantt"), fresh.content);
}

/** Makes the node's children like the model's, touching only those that differ. */
function patch(node, model) {
  const [olds, news] = [[...node.children], [...model.children]];
  news.forEach((fresh, at) => {
    const old = olds[at];
    if (!old) node.append(fresh);
    else if (old.className === fresh.className && old.matches(".gantt, .gantt-chart, .gantt-lane")) patch(old, fresh);
    else if (!old.isEqualNode(fresh)) old.replaceWith(fresh);
  });
  for (const extra of olds.slice(news.length)) extra.remove();
}

export function showSequence(plan, before) {
  const changes = changesSince(plan, before);
  const kinds = ["number", ...plan.columns.map((column) => (column.number ? "number" : "")), ""];
  const headings = ["#", ...plan.columns.map((column) => column.heading), "Note"];
  $("#jobs thead").replaceChildren(
    element("tr", {}, ...headings.map((text, at) => element("th", { className: kinds[at] }, text))));

  // Rows are kept and only their text is set, so a move among thousands redraws little.
  const body = $("#jobs tbody");
  if (body.rows[0]?.cells.length !== headings.length) body.replaceChildren();
  while (body.rows.length > plan.jobs.length) body.lastChild.remove();
  const rows = [...body.rows];
  plan.jobs.forEach((job, place) => {
    const row = rows[place] ?? body.appendChild(
      element("tr", { draggable: true, tabIndex: -1 }, ...kinds.map((className) => element("td", { className }))));
    const notes = [place < plan.pinned && "frozen", job.missed && "misses deadline", ...changes[place]];
    [String(place + 1), ...job.cells, notes.filter(Boolean).join(", ")].forEach((text, at) => {
      if (row.cells[at].textContent !== text) row.cells[at].textContent = text;
    });
    row.className = job.missed ? "is-missed" : job.late ? "is-late" : "";
    row.hidden = $("#late-only").checked && !job.late && !job.missed;
  });
  $("#unfreeze").hidden = !plan.pinned;
}

export function showSelection(plan, place) {
  for (const row of $$("#jobs [aria-selected=true]")) Object.assign(row, { ariaSelected: null, tabIndex: -1 });
  for (const bar of $$(".bar.selected")) bar.classList.remove("selected");
  const job = plan.jobs[place];
  Object.assign($("#jobs tbody").rows[place], { ariaSelected: "true", tabIndex: 0 });
  for (const bar of $$(`.bar[data-job="${job.index}"]:not(.setup)`)) bar.classList.add("selected");
  $("#selected").textContent = plan.sequence[place];
  Object.assign($("#move [name=place]"), { value: place + 1, max: plan.jobs.length });
  $("#change [name=due]").value = job.due;
  $("#change [name=weight]").value = job.weight;
}

/** One sentence on the step from `before` to `plan`. */
export function whatChanged(plan, before) {
  if (!before) return "";
  const changes = changesSince(plan, before);
  const count = (start) => changes.filter((notes) => notes.some((note) => note.startsWith(start))).length;
  const counts = [["moved", count("was")], ["now late", count("now late")], ["now on time", count("now on")]];
  const cost = plan.cost === before.cost ? "Same cost" : `Cost ${before.figures.cost} → ${plan.figures.cost}`;
  return [cost, ...counts.filter(([, n]) => n).map(([what, n]) => `${n} ${what}`)].join(" · ");
}

function changesSince(plan, before) {
  if (!before) return plan.jobs.map(() => []);
  const was = new Map(before.sequence.map((name, place) => [name, place]));
  return plan.jobs.map((job, place) => {
    const old = was.get(plan.sequence[place]);
    if (old === undefined) return ["new"];
    const lateness = job.late === before.jobs[old].late ? [] : [job.late ? "now late" : "now on time"];
    return [...(old === place ? [] : [`was #${old + 1}`]), ...lateness];
  });
}
