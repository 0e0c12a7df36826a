// Saves the open plan on the server after each step, unless another tab has saved it meanwhile.

import { get, post, request } from "../core/api.js";
import { set, state } from "../core/state.js";

const MOST_KEPT_STEPS = 20;
const [DELETED, FILE_LOST, OUT_OF_DATE] = [404, 410, 412];
const PARTS = ["work", "past", "kept"];

let onDisk = {};

export const hasUnsavedSteps = () => Boolean(state.work) && PARTS.some((part) => state[part] !== onDisk[part]);

/** From now on the state is that of this kept plan, or with null of a plan that is yet to be kept. */
export function belongTo(saved) {
  onDisk = saved ? { ...state } : {};
  // The address names the plan, so that a reload or a bookmark opens the same.
  history.replaceState(null, "", `?plan=${saved?.id ?? ""}`);
  set({ saved, unsaved: null });
}

export async function keepPlan() {
  if (!hasUnsavedSteps() || state.unsaved?.isOutOfDate) return;
  const { saved, work } = state;
  try {
    if (!saved) return belongTo(await addPlan(nameFor(work), state));
    const body = { revision: saved.revision, content: contentOf(state) };
    belongTo(await (await request("PUT", `plans/${saved.id}`, body)).json());
  } catch ({ message, status }) {
    const isOutOfDate = Boolean(saved) && [DELETED, OUT_OF_DATE].includes(status);
    set({ unsaved: { message, isOutOfDate, isDeleted: status === DELETED } });
  }
}

/** Earlier steps may need a file that is lost, and the work itself matters more. */
export function addPlan(name, content, origin) {
  const add = (each) => post("plans", { name: name.slice(0, 190), content: contentOf(each), origin });
  return add(content).catch((error) =>
    error.status === FILE_LOST ? add({ work: content.work }) : Promise.reject(error),
  );
}

export const nameFor = (work) => work.book.orders.name.replace(/(?<=.)\.\w+$/, "").trim() || "Plan";

export async function refreshPlans() {
  const listing = await get("plans");
  const own = listing.plans.find(({ id }) => id === state.saved?.id);
  if (own) set({ saved: { ...state.saved, name: own.name } });
  if (state.saved && own?.revision !== state.saved.revision) {
    const message = `This plan has been ${own ? "changed" : "deleted"} in another tab or browser.`;
    set({ unsaved: { message, isOutOfDate: true, isDeleted: !own } });
  }
  set({ plans: listing });
  return listing;
}

const contentOf = ({ work, past = [], kept = null }) => ({ work, past: past.slice(-MOST_KEPT_STEPS), kept });
