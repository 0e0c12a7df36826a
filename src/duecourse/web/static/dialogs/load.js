// How busy each machine is on each day.

import { post } from "../core/api.js";
import { el } from "../core/dom.js";
import { joined, table } from "../core/parts.js";
import { state } from "../core/state.js";
import { day, fromIso } from "../core/words.js";
import { Dialog } from "./dialog.js";

export async function showLoad() {
  const { work, plan } = state;
  const { span } = plan.words;
  const cell = (load) => {
    if (!load) return el("span.muted", {}, "closed");
    const busy = load.work + load.setup;
    const title = `${span(load.work)} of work and ${span(load.setup)} of changeover`;
    return el(
      "div.load",
      { title },
      el("strong", {}, `${Math.round((100 * busy) / load.open)}%`),
      el("progress", { max: load.open, value: busy, ariaLabel: title }),
      el("small", {}, joined([load.setup > 0 && `${span(load.setup)} changeover`, `${span(load.open)} open`], ", ")),
      load.due > 0 && el(load.due > load.open ? "small.bad" : "small", {}, `${span(load.due)} of work due`),
    );
  };
  const days = Map.groupBy(await post("board/loads", { work }), (load) => load.day);
  const rows = [...days].map(([date, loads]) => [
    el("span.name", {}, day(fromIso(`${date}T00:00`))),
    ...plan.book.machines.map((name) => cell(loads.find(({ machine }) => machine === name))),
  ]);
  new Dialog({
    id: "load-dialog",
    title: "Load by machine and day",
    width: 200 + 240 * plan.machines.length,
    content: [
      el(
        "p.muted",
        {},
        "The share of each day’s open hours that goes to work and changeovers, for up to three months. Work that is due on a closed day counts on the day before.",
      ),
      table(["Day", ...plan.book.machines], rows),
    ],
    cancel: "Close",
  });
}
