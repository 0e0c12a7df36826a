// The panel when no order is selected: what needs attention, and what the planner has decided.

import { orderLink, orderLinks, termsOf } from "../board/effects.js";
import { button, el } from "../core/dom.js";
import { facts, iconButton, notice, section } from "../core/parts.js";
import { state } from "../core/state.js";
import { count, fromIso, number } from "../core/words.js";
import { act, apply } from "../work/actions.js";
import { locked, promised, removed, withEdits, withoutHours } from "../work/edits.js";
import { marked } from "../work/steps.js";

const MOST_COSTLY = 8;
const MOST_NAMES = 5;
const MOST_DECISIONS = 60;
const EDITED = { processing: "duration", remaining: "time left", due: "due date", late_fee: "late fee" };
const STATUSES = { done: "is done", cancelled: "is cancelled", running: "is running", open: "has not begun" };

export function overview() {
  const { plan } = state;
  const missed = plan.orders.filter(({ overrun }) => overrun > 0).map(({ name }) => name);
  const alerts = [
    missed.length > 0 && notice("error", "Past the deadline: ", orderLinks(missed, 6)),
    ...plan.totals.forbidden.map((text) => notice("error", `Forbidden changeover ${text}.`)),
    ...plan.warnings.map((text) => notice("doubt", plan.words.inText(text))),
  ].filter(Boolean);
  return [
    el("header", {}, el("h2", {}, "This plan")),
    alerts.length > 0 && section(null, alerts),
    lastStep(state.change),
    costByTerm(plan.totals),
    plan.hasDueDates && lateOrders(plan),
    decisions(),
    plan.notes.length > 0 &&
      section(
        "At the start",
        el(
          "ul.remarks",
          {},
          plan.notes.map((text) => el("li", {}, plan.words.inText(text))),
        ),
      ),
  ];
}

function lastStep(change) {
  if (!change?.before) return null;
  const lists = { "Now late": change.late, Recovered: change.recovered, New: change.new, Gone: change.gone };
  const pairs = Object.entries(lists).map(([label, names]) => [
    label,
    names.length > 0 && orderLinks(names, MOST_NAMES),
  ]);
  return pairs.some(([, names]) => names) && section("The last step", facts(pairs));
}

function costByTerm(totals) {
  const pairs = termsOf(totals).map(([term, label]) => [`For ${label}`, number(totals.costs[term])]);
  return pairs.length > 0 && section("Cost by term", facts(pairs));
}

function lateOrders({ orders, words, end }) {
  const late = orders.filter((order) => order.is_late).sort((a, b) => b.lateness_cost - a.lateness_cost);
  const entry = (order) =>
    el(
      "li",
      {},
      orderLink(order.name),
      el("span.muted", {}, words.lateness(order)),
      el("span", { title: "What that costs" }, number(order.lateness_cost)),
    );
  return section(
    late.length > MOST_COSTLY ? "The costliest late orders" : "Late orders",
    late.length
      ? el("ul.entries.late", {}, late.slice(0, MOST_COSTLY).map(entry))
      : notice("fine", "Every order is on time."),
    el("p.muted", {}, `The last order ends at ${words.ends(end)}.`),
  );
}

function decisions() {
  const { work, plan } = state;
  const { added, changed, locks } = work.edits;
  const entry = (said, without) => {
    const node = el("span", {}, said);
    return el(
      "li",
      {},
      node,
      iconButton("close", `Take back: ${node.textContent}`, () =>
        act(async () => apply("Taken back", await without(state.work))),
      ),
    );
  };
  const hours = (kind, label) =>
    work.edits[kind]
      .filter(({ end }) => fromIso(end) > plan.book.start)
      .map((each) => {
        const span = plan.words.between(fromIso(each.start), fromIso(each.end));
        return entry(`${label}${each.machine ? ` on ${each.machine}` : ""}, ${span}`, (now) =>
          withoutHours(now, kind, each),
        );
      });
  const frozen = plan.orders.filter((order) => order.frozen && !order.running).length;
  const entries = [
    ...(frozen ? [entry(`${count(frozen, "order")} frozen`, (now) => withEdits(now, { pinned: [] }))] : []),
    ...hours("overtime", "Overtime"),
    ...hours("breakdowns", "Breakdown"),
    ...added.map(({ job }) => entry([orderLink(job), " was added"], (now) => removed(now, job))),
    ...plan.orders
      .filter((order) => order.isPromised)
      .map(({ name, promised: by }) =>
        entry([orderLink(name), ` is promised for ${plan.words.due(by)}`], (now) =>
          promised(now, { job: name, by: null }),
        ),
      ),
    ...locks
      .filter(({ job }) => plan.byName.has(job))
      .map((lock) =>
        entry([orderLink(lock.job), lockWords(lock)], (now) => locked(now, lock.job, { machine: null, behind: null })),
      ),
    ...changed
      .filter(({ status }) => status !== "done")
      .map((edit) => entry([orderLink(edit.job), editWords(edit)], (now) => marked(now, edit.job))),
  ];
  const done = changed.filter(({ status }) => status === "done");
  const ofDone = done.map(({ job }) => entry(`${job} is done`, (now) => marked(now, job)));
  if (done.length > MOST_NAMES)
    entries.push(
      el(
        "li",
        {},
        el("details", {}, el("summary", {}, `${count(done.length, "order")} are done`), el("ul.entries", {}, ofDone)),
      ),
    );
  else entries.push(...ofDone);
  if (!entries.length)
    return section(
      "Your decisions",
      el(
        "p.muted",
        {},
        "Promises, the freeze, locks, edits and extra hours are listed here. They are kept when you update the orders.",
      ),
    );
  const more = button(
    `Show all ${number(entries.length)}`,
    () => more.replaceWith(el("ul.entries", {}, entries.slice(MOST_DECISIONS))),
    { className: "link" },
  );
  return section(
    "Your decisions",
    el("ul.entries", {}, entries.slice(0, MOST_DECISIONS)),
    entries.length > MOST_DECISIONS && more,
  );
}

const lockWords = ({ machine, behind }) =>
  ` stays ${[machine && `on ${machine}`, behind && `behind ${behind}`].filter(Boolean).join(" and ")}`;

function editWords({ job, status, ...values }) {
  const edited = Object.entries(values)
    .map(([name, text]) => `${EDITED[name] ?? name} (${text || "none"})`)
    .join(", ");
  return ` ${[STATUSES[status], edited && `has your ${edited}`].filter(Boolean).join(" and ")}`;
}
