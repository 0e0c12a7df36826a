// Sets a plan aside, and later beside the present one.

import { latenessChanges, someNames, termsOf } from "../board/effects.js";
import { post } from "../core/api.js";
import { button, el } from "../core/dom.js";
import { table } from "../core/parts.js";
import { set, state } from "../core/state.js";
import { count, differs, number, signed } from "../core/words.js";
import { apply } from "../work/actions.js";
import { Dialog } from "./dialog.js";

const MOST_ORDERS_LISTED = 200;

export function keep() {
  set({
    kept: state.work,
    change: { title: "Kept this plan", hint: "Try something, such as overtime, and then press Compare." },
  });
}

export async function compareWithKept() {
  const { kept, work, plan } = state;
  const { changes, orders } = await post("board/compare", { work, before: kept });
  const { span, ends, lateness } = plan.words;
  const total = (label, key, write) => {
    const [before, after] = [changes.before, changes.after].map((totals) => ({ ...totals.costs, ...totals })[key] ?? 0);
    const difference =
      differs(before, after) && el(after > before ? "strong.bad" : "strong.good", {}, signed(after - before, write));
    return [label, write(before), write(after), difference];
  };
  const side = (order) => [
    ends(order.end),
    plan.machines.length > 1 && `, ${order.machine}`,
    order.is_late && el("span.bad", {}, ` · ${lateness(order)}`),
  ];
  const rows = orders.slice(0, MOST_ORDERS_LISTED).map(({ job, before, after }) => [job, side(before), side(after)]);
  const only = (label, names) => names.length > 0 && el("span", {}, el("strong", {}, label), " ", someNames(names, 8));
  const lines = [
    ...latenessChanges(changes, 8),
    only("Only in this plan:", changes.new),
    only("Only in the kept plan:", changes.gone),
  ];
  const dialog = new Dialog({
    id: "compare-dialog",
    title: "Compare with the kept plan",
    width: 760,
    content: [
      table(
        ["", "Kept plan", "This plan", "Difference"],
        [
          total("Late orders", "late", number),
          total("Worst lateness", "worst", span),
          ...(plan.book.dated ? [total("The same in calendar days", "worst_days", (days) => number(days, 1))] : []),
          total("Changeover", "changeover", span),
          total("Cost", "cost", number),
          ...termsOf(changes.before, changes.after).map(([term, label]) => total(`Cost of ${label}`, term, number)),
        ],
        1,
      ),
      el(
        "div",
        {},
        lines.filter(Boolean).map((line) => el("p", {}, line)),
      ),
      el("h3", {}, `${count(orders.length, "order")} with another place or end`),
      rows.length > 0 && table(["Order", "End in the kept plan", "End in this plan"], rows),
    ],
    aside: button("Go back to the kept plan", () => dialog.finish(() => apply("Back at the kept plan", kept))),
    cancel: "Close",
  });
}
