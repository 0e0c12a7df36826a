// What the page knows. Its parts never call each other to redraw: they listen for changes here.

import { keepRecord, keptRecord } from "./storage.js";

const STORED = ["work", "past", "kept", "draft", "solving"];
const MOST_STORED_STEPS = 20;
const PREFERENCES = "preferences";

export const state = {
  work: null, // files, settings, edits and sequences; never changed in place, so that Undo can keep it
  past: [],
  future: [],
  kept: null, // work set aside to compare with
  draft: null, // work whose reading is still being set up
  solving: null, // the id of a running solve
  plan: null, // `work`, timed and costed
  change: null, // what the last step did
  selected: null, // an order's name
  hovered: null,
  query: "",
  lateOnly: false,
  listedMachine: "",
  sorting: null, // the `key` of a column and a `sign`, or null for the order of the starts
  message: null,
  preferences: { lanes: "machine", fold: true, theme: "", timeLimit: 5, ...storedPreferences() },
};

const listeners = [];

/** Calls `listener` after any of the named parts of the state is set. */
export const watch = (names, listener) => listeners.push({ names: names.split(" "), listener });

export function set(parts) {
  Object.assign(state, parts);
  if (STORED.some((name) => name in parts)) {
    const stored = Object.fromEntries(STORED.map((name) => [name, state[name]]));
    keepRecord({ ...stored, past: state.past.slice(-MOST_STORED_STEPS) });
  }
  for (const { names, listener } of listeners) if (names.some((name) => name in parts)) listener(parts);
}

export function prefer(parts) {
  set({ preferences: { ...state.preferences, ...parts } });
  localStorage.setItem(PREFERENCES, JSON.stringify(state.preferences));
}

export const restore = async () => Object.assign(state, await keptRecord());

export const selectedOrder = () => state.plan?.byName.get(state.selected);

/** Whether an order passes the search and the filter. */
export function isShown(order) {
  return (!state.lateOnly || order.late > 0) && state.query.split(" ").every((word) => order.searchText.includes(word));
}

function storedPreferences() {
  return JSON.parse(localStorage.getItem(PREFERENCES));
}
