// Printing gives the run list, which the server lays out as it does for the report.

import { request } from "../core/api.js";
import { $, $$, el, fill } from "../core/dom.js";
import { state } from "../core/state.js";
import { monday, WEEK } from "../core/words.js";
import { now } from "../work/plan.js";

const sheet = $("#run-list");
let laidOut = null; // the work that the sheet shows

export async function printRunList(most) {
  const response = await request("POST", "board/run-list", { work: state.work, most });
  show(await response.text());
  print();
}

export function printWeek() {
  const end = monday(now(state.plan)) + WEEK;
  return printRunList(state.plan.orders.filter(({ start }) => start < end).length);
}

export function mountPrinting() {
  addEventListener("afterprint", () => (laidOut = null));
  addEventListener("beforeprint", () => {
    if (!state.plan) fill(sheet, "There is no plan to print.");
    else if (laidOut !== state.work) fetchAtOnce();
  });
}

/** The browser's own Print waits for no promise. */
function fetchAtOnce() {
  const call = new XMLHttpRequest();
  fill(sheet, "The run list could not be made. Choose “Print the whole run list” in the page’s menu.");
  call.open("POST", "api/board/run-list", false);
  call.setRequestHeader("Content-Type", "application/json");
  call.send(JSON.stringify({ work: state.work }));
  if (call.status === 200) show(call.responseText);
}

/** The server's template has escaped the users' text. */
function show(html) {
  const { work, plan } = state;
  fill(sheet, [...new DOMParser().parseFromString(html, "text/html").body.children]);
  const source =
    work.book.orders.name + (plan.book.dated ? `, planned from ${plan.words.begins(plan.book.start)}` : "");
  for (const title of $$(".machine th", sheet)) title.append(el("small", {}, source));
  laidOut = work;
}
