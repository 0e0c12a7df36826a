// Why an order ends when it does, and the price of making it on time.

import { effects } from "../board/effects.js";
import { latestOnly, post } from "../core/api.js";
import { button, el, fill } from "../core/dom.js";
import { state } from "../core/state.js";
import { act, apply } from "../work/actions.js";
import { promised } from "../work/edits.js";

const node = el("div", { id: "why" });
let asked = {};

const ask = latestOnly((work, job) => post("board/explain", { work, job }), show);

export function explanation({ name }) {
  if (asked.work !== state.work || asked.name !== name) {
    asked = { work: state.work, name };
    // The old text holds the space, so that the controls below stay under the pointer.
    node.style.minHeight = `${node.offsetHeight}px`;
    fill(node, el("p.muted", {}, "Working it out…"));
    ask(state.work, name);
  }
  return node;
}

function show({ refusal, reasons, prospect, on_time: onTime, sooner }, work, name) {
  node.style.minHeight = "";
  if (!state.plan) return;
  if (refusal) return fill(node, el("p.bad", {}, refusal));
  const [offer, label, title] = onTime
    ? [onTime, "Make it on time", `Made ${name} on time`]
    : [sooner, "Move it there", `Moved ${name}`];
  const { inText } = state.plan.words;
  const adopt = () =>
    act(
      () =>
        work === state.work &&
        apply(title, { ...promised(work, offer.promise), sequences: offer.sequences }, { blamed: name }),
    );
  fill(
    node,
    el("p", {}, inText(reasons.join(" "))),
    offer
      ? el(
          "div.card",
          {},
          el("p", {}, inText(prospect)),
          el("div", {}, effects(offer.changes, 3)),
          button(label, adopt, { id: "on-time", className: onTime ? "primary" : "" }),
        )
      : el("p.muted", {}, inText(prospect)),
  );
}
