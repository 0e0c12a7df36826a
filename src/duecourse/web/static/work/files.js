// Work and plans that come from a file or go to one.

import { get, request } from "../core/api.js";
import { download } from "../core/dom.js";
import { set, state } from "../core/state.js";
import { iso, wallClock } from "../core/words.js";
import { apply } from "./actions.js";
import { newWork } from "./edits.js";
import { savedText, withUploads } from "./saving.js";

export async function openFresh(work) {
  const hint = "The orders stand as the file lists them. Press Solve to plan them.";
  await apply(`Read ${work.book.orders.name}`, work, { fresh: true, hint });
  set({ kept: null });
}

export const openExample = async () => openFresh(await withUploads(newWork(await get("example"))));

/** So that one day's files do not replace another's. */
function dateOfPlan() {
  const { dated, start } = state.plan.book;
  return `-${iso(dated ? start : wallClock()).slice(0, 10)}`;
}

export async function saveWork() {
  download(new Blob([await savedText(state)], { type: "application/json" }), `work${dateOfPlan()}.duecourse.json`);
}

export async function exportPlan(ending) {
  const response = await request("POST", `export/${ending}`, state.work);
  download(await response.blob(), `plan${dateOfPlan()}.${ending}`);
  if (ending === "csv" && Object.values(state.work.edits).some((each) => each?.length))
    set({ message: "A table does not keep your decisions for the commands. The workbook and the JSON result do." });
}
