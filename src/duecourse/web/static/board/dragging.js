// An order on the move, in the chart or the list: asks what each place would cost.

import { latestOnly } from "../core/api.js";
import { el } from "../core/dom.js";
import { state } from "../core/state.js";
import { act, move, tryMove } from "../work/actions.js";
import { chainOf } from "../work/plan.js";
import { effects } from "./effects.js";
import { hideTip, moveTip, showTip, tip } from "./tip.js";

export class OrderDrag {
  #pointer = null;
  #target = null;

  constructor(order) {
    this.order = order;
    this.chain = chainOf(order);
    this.ask = latestOnly(tryMove, (outcome) => this.#pointer && showTip(this.#pointer, this.#words(outcome)));
  }

  /** Gives the order that it would really land in front of: it parts no lock, and no freeze. */
  aim(pointer, machine, wanted) {
    const isOpen = (each) => !each.frozen && !each.behind && !this.chain.includes(each);
    const before = wanted && machine.orders.slice(wanted.place).find(isOpen);
    this.#pointer = pointer;
    moveTip(pointer);
    if (this.#target?.machine !== machine || this.#target.before !== before) {
      this.#target = { machine, before };
      tip.classList.add("stale");
      this.ask(this.order, machine, before);
    }
    return before;
  }

  async end(dropped) {
    this.#pointer = null;
    hideTip();
    if (dropped) await act(() => move(this.order, this.#target.machine, this.#target.before));
  }

  #words(outcome) {
    const { refusal, end, changes } = outcome;
    if (refusal) return el("strong.bad", {}, refusal);
    if (!changes.moved.length) return el("span.muted", {}, "This is where it is now.");
    const { words } = state.plan;
    const verdict = outcome.is_late ? el("span.bad", {}, `${words.lateness(outcome)}`) : "on time";
    return [
      el("p", {}, el("strong", {}, this.order.name), ` would end ${words.ends(end)}, `, verdict),
      effects(changes, 3),
    ];
  }
}
