// What a change does to the plan, in the same words wherever it is shown.

import { button, el, fill } from "../core/dom.js";
import { joined } from "../core/parts.js";
import { set, state } from "../core/state.js";
import { count, differs, number, signed } from "../core/words.js";

export const orderLink = (name) =>
  state.plan.byName.has(name) ? button(name, () => set({ selected: name }), { className: "link" }) : name;

const TERMS = { tardiness: "tardiness", late_fee: "late fees", setup: "changeovers", makespan: "the makespan" };

/** Pairs of a key and a label for the terms of these totals' costs, if there is more than one. */
export function termsOf(...totals) {
  const used = Object.entries(TERMS).filter(([term]) => totals.some(({ costs }) => term in costs));
  return used.length > 1 ? used : [];
}

function termChanges({ before, after }) {
  const change = (term) => (after.costs[term] ?? 0) - (before.costs[term] ?? 0);
  const terms = termsOf(before, after).filter(([term]) => differs(change(term), 0));
  return (
    terms.length > 0 &&
    el("span.muted", {}, terms.map(([term, label]) => `${signed(change(term))} for ${label}`).join(", "))
  );
}

export function costChange({ before, after }) {
  if (!differs(before.cost, after.cost)) return "Cost unchanged";
  const difference = el(after.cost > before.cost ? "strong.bad" : "strong.good", {}, signed(after.cost - before.cost));
  return el("span", {}, `Cost ${number(before.cost)} → ${number(after.cost)} (`, difference, ")");
}

/** The first few names, and how many more there are. */
export function someNames(names, most, show = (name) => el("span.name", {}, name)) {
  const more = names.length - most;
  return [
    joined(
      names.slice(0, most).map((name) => show(name)),
      ", ",
    ),
    more > 0 && ` and ${number(more)} more`,
  ];
}

/** Links to the first few orders, and a button for the rest. */
export function orderLinks(names, most) {
  const node = el("span", {}, someNames(names.slice(0, most), most, orderLink));
  const showAll = () => fill(node, someNames(names, names.length, orderLink));
  if (names.length > most)
    node.append(" and ", button(`${number(names.length - most)} more`, showAll, { className: "link" }));
  return node;
}

export function latenessChanges({ before, after, late, recovered, broken }, most, show) {
  const missed = after.missed - before.missed;
  const line = (tone, label, names) =>
    names.length && el("span", {}, el(`strong.${tone}`, {}, label), " ", someNames(names, most, show));
  const lines = [
    ...after.forbidden
      .filter((text) => !before.forbidden.includes(text))
      .map((text) => el("strong.bad", {}, `Forbidden changeover ${text}`)),
    missed > 0 && el("strong.bad", {}, `Misses ${count(missed, "more deadline")}`),
    line("bad", "Breaks the promise for:", broken),
    line("bad", "Now late:", late),
    line("good", "Recovered:", recovered),
  ].filter(Boolean);
  return lines.length ? lines : [el("span.muted", {}, "No order turns late or recovers")];
}

export const effects = (changes, most = 4) =>
  [costChange(changes), termChanges(changes), ...latenessChanges(changes, most)]
    .filter(Boolean)
    .map((line) => el("p", {}, line));
