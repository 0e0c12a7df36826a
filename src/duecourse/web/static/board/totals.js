// The figures that stay in view, and what the last step did to them.

import { $, el, fill } from "../core/dom.js";
import { joined } from "../core/parts.js";
import { state, watch } from "../core/state.js";
import { count, number } from "../core/words.js";
import { costChange, latenessChanges, orderLink } from "./effects.js";

export function mountTotals() {
  watch("plan", showTotals);
  watch("change plan", showChange);
}

function showTotals() {
  if (!state.plan) return;
  const { totals, quality, words } = state.plan;
  const figure = (key, label, value, note, title) =>
    el(
      "div",
      { title },
      el("dt", {}, label),
      el("dd", {}, el("strong", { "data-figure": key }, value), el("small", { "data-note": key }, note)),
    );
  fill(
    $("#totals"),
    figure("late", "Late orders", number(totals.late), `of ${number(totals.orders)}`),
    figure("worst", "Worst lateness", totals.late ? words.span(totals.worst) : "none", "", "Counted in working time"),
    figure("changeover", "Changeover", words.span(totals.changeover)),
    figure(
      "cost",
      "Cost",
      number(totals.cost),
      el(totals.missed || totals.broken ? "b.bad" : "span", {}, quality),
      "Each order’s lateness times its weight, added up",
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
