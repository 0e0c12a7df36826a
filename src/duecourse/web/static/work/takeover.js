// An earlier release kept work in the browser, a record for each tab. Each becomes a plan, once.
// The records themselves stay as they are.

import { upload } from "../core/api.js";
import { set } from "../core/state.js";
import { addPlan, nameFor } from "./keeping.js";
import { filesOf, upToDate } from "./saving.js";

const NAME = "duecourse";
const TAKEN_ALREADY = 412;

const finished = (call) =>
  new Promise((resolve, reject) => {
    call.onsuccess = () => resolve(call.result);
    call.onerror = () => reject(call.error);
  });

/** `known` has the records that the server has taken over before. */
export async function takeOver(known) {
  const database = await oldDatabase().catch(() => null);
  if (!database) return;
  const store = (name) => database.transaction(name).objectStore(name);
  const originOf = ({ id, at }) => `${id} ${at}`;
  const records = (await finished(store("records").getAll())).filter((each) => !known.includes(originOf(each)));
  // The plan that is saved last opens, and that should be this tab's own.
  const isOwn = ({ id }) => id === sessionStorage.tab;
  for (const record of records.sort((a, b) => isOwn(a) - isOwn(b) || a.at - b.at)) {
    const { work, past = [], kept, draft } = record.content;
    // Work that was closed could be brought back, and so could a reading that was never accepted.
    const steps = [...past, work].filter(Boolean).map(upToDate);
    if (!steps.length && draft) steps.push(upToDate(draft.work));
    if (!steps.length) continue;
    const content = { work: steps.at(-1), past: steps.slice(0, -1), kept: kept ? upToDate(kept) : null };
    const files = [...steps, content.kept].flatMap((each) => (each ? filesOf(each.book) : []));
    try {
      for (const id of new Set(files.map(([, file]) => file.id))) {
        const found = await finished(store("files").get(id));
        if (found) await upload(found.blob);
      }
      await addPlan(nameFor(content.work), content, originOf(record));
    } catch ({ status, message }) {
      if (status !== TAKEN_ALREADY)
        set({ message: `Work in this browser could not be taken over, and stays there. ${message}` });
    }
  }
  database.close();
}

export async function hasOldWork() {
  const database = await oldDatabase().catch(() => null);
  database?.close();
  return Boolean(database);
}

/** Opening one that is not there would create it. */
async function oldDatabase() {
  const isThere = (await indexedDB.databases()).some(({ name }) => name === NAME);
  return isThere ? finished(indexedDB.open(NAME)) : null;
}
