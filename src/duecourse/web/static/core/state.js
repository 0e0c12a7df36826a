// What the page knows. Its parts never call each other to redraw: they listen for changes here.

import { remember, remembered } from "./storage.js";

export const state = {
  work: null, // files, settings, edits and sequences; never changed in place, so that Undo can keep it
  past: [],
  future: [],
  kept: null, // work set aside to compare with
  draft: null, // work whose reading is still being set up
  solving: null, // the id of a running solve
  saved: null, // the id, name and revision of the kept plan that this is
  unsaved: null, // why the last steps are not kept
  plans: null, // all that the server keeps
  plan: null, // `work`, timed and costed
  change: null, // what the last step did
  selected: null, // an order's name
  hovered: null,
  query: "",
  lateOnly: false,
  listedMachine: "",
  sorting: null, // the `key` of a column and a `sign`, or null for the order of the starts
  message: null,
  preferences: { lanes: "machine", fold: true, theme: "", timeLimit: 5, ...remembered("localStorage", "preferences") },
};

const listeners = [];

/** Calls `listener` after any of the named parts of the state is set. */
export const watch = (names, listener) => listeners.push({ names: names.split(" "), listener });

export function set(parts) {
  Object.assign(state, parts);
  // A reload goes on with these.
  if ("draft" in parts || "solving" in parts)
    remember("sessionStorage", "busy", { plan: state.saved?.id, draft: state.draft, solving: state.solving });
  for (const { names, listener } of listeners) if (names.some((name) => name in parts)) listener(parts);
}

export function prefer(parts) {
  set({ preferences: { ...state.preferences, ...parts } });
  remember("localStorage", "preferences", state.preferences);
}

export const selectedOrder = () => state.plan?.byName.get(state.selected);

/** Whether an order passes the search and the filter. */
export function isShown(order) {
  return (!state.lateOnly || order.is_late) && state.query.split(" ").every((word) => order.searchText.includes(word));
}
