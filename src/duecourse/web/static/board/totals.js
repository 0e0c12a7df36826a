// The figures that stay in view, and what the last step did to them.

import { $, el, fill } from "../core/dom.js";
import { joined } from "../core/parts.js";
import { state, watch } from "../core/state.js";
import { calendarDays, count, number } from "../core/words.js";
import { costChange, latenessChanges, orderLink, termsOf } from "./effects.js";

const COUNTED = { worked: "working time", shifts: "the regular shifts", calendar: "all hours" };

export function mountTotals() {
  watch("plan", showTotals);
  watch("change plan", showChange);
}

function showTotals() {
  if (!state.plan) return;
  const { totals, quality, words, book, end, hasDueDates } = state.plan;
  const terms = termsOf(totals).map(([term, label]) => `${number(totals.costs[term])} for ${label}`);
  const figure = (key, label, value, note, title) =>
    el(
      "div",
      { title },
      el("dt", {}, label),
      el("dd", {}, el("strong", { "data-figure": key }, value), el("small", { "data-note": key }, note)),
    );
  fill(
    $("#totals"),
    hasDueDates && [
      figure("late", "Late orders", number(totals.late), `of ${number(totals.orders)}`),
      figure(
        "worst",
        totals.late ? `Worst lateness: ${totals.worst_order}` : "Worst lateness",
        totals.late ? words.tardiness(totals.worst) : "none",
        totals.worst_days !== null && calendarDays(totals.worst_days),
        book.dated ? `Counted in ${COUNTED[book.lateness]}` : null,
      ),
    ],
    !hasDueDates && figure("end", "Last order ends", words.ends(end)),
    figure("changeover", "Changeover", words.span(totals.changeover)),
    figure(
      "cost",
      "Cost",
      number(totals.cost),
      el(totals.missed || totals.broken || totals.forbidden.length ? "b.bad" : "span", {}, quality),
      terms.join(", ") || ("tardiness" in totals.costs ? "Each order’s lateness times its weight, added up" : null),
    ),
  );
}

function showChange() {
  const { change, plan } = state;
  if (!plan) return;
  if (!change)
    return fill(
      $("#change"),
      el("p.muted", {}, "Drag an order to see what a move would cost, or select it to see why it ends when it does."),
    );
  const moved = change.moved?.length > 0 && `${count(change.moved.length, "order")} moved`;
  fill(
    $("#change"),
    el("p", {}, joined([el("strong", {}, change.title), change.before && costChange(change), moved], " · ")),
    change.before ? el("p", {}, joined(latenessChanges(change, 2, orderLink), " · ")) : el("p.muted", {}, change.hint),
  );
}
