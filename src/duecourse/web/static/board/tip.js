// The note that follows the pointer.

import { $, clamp, el, fill } from "../core/dom.js";
import { joined } from "../core/parts.js";
import { state } from "../core/state.js";
import { familyOf } from "../work/plan.js";

const GAP = 16;
export const tip = $("#tip");

export function showTip(pointer, ...content) {
  fill(tip, content);
  tip.classList.remove("stale");
  tip.hidden = false;
  moveTip(pointer);
}

export function moveTip({ clientX, clientY }) {
  const fitsBelow = clientY + 2 * GAP + tip.offsetHeight < innerHeight;
  tip.style.left = `${clamp(clientX + GAP, 0, innerWidth - tip.offsetWidth - GAP)}px`;
  tip.style.top = `${fitsBelow ? clientY + 2 * GAP : clientY - GAP - tip.offsetHeight}px`;
}

export function hideTip() {
  tip.hidden = true;
}

export function showOrderTip(pointer, order) {
  const { words, customers } = state.plan;
  showTip(
    pointer,
    el("p", {}, joined([el("strong", {}, order.name), familyOf(order), customers?.[1][order.job]], " · ")),
    el("p", {}, words.between(order.start, order.end)),
    order.setup > 0 && el("p.muted", {}, `After a changeover of ${words.span(order.setup)}`),
    order.due !== null &&
      el("p", {}, `Due ${words.ends(order.due)}`, order.is_late && el("strong.bad", {}, ` · ${words.lateness(order)}`)),
  );
}
