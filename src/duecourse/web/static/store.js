// The tab's whole state. It lives in session storage, so it survives a reload and tabs stay apart.

const KEY = "duecourse";
const FORMAT = 1;
const MOST_UNDONE = 100;

export const emptyWork = () => ({
  book: { orders: null, setups: null, options: {} },
  edits: { added: [], changed: [], pinned: null },
  sequence: null,
  search: null,
});

export const state = { work: emptyWork(), past: [], solving: null, ...restore() };

/** Makes `work` current. Work objects are never changed in place, so Undo can keep them. */
export function commit(work) {
  state.past = [...state.past, state.work].slice(-MOST_UNDONE);
  state.work = work;
  persist();
}

export function undo() {
  state.work = state.past.pop() ?? state.work;
  persist();
}

export function persist() {
  // Each upload is stored once, however many steps refer to it. Old steps go if room is short.
  for (let keep = state.past.length; ; keep = Math.floor(keep / 2)) {
    const uploads = [];
    const place = (data) => (uploads.includes(data) ? uploads.indexOf(data) : uploads.push(data) - 1);
    const kept = { ...state, past: state.past.slice(state.past.length - keep) };
    const text = JSON.stringify(kept, (key, value) => (key === "data" ? place(value) : value));
    try {
      return sessionStorage.setItem(KEY, JSON.stringify({ uploads, text }));
    } catch {
      if (keep === 0) throw new Error("This is too large to survive a reload: use Save work.");
    }
  }
}

function restore() {
  const stored = JSON.parse(sessionStorage.getItem(KEY));
  return stored && JSON.parse(stored.text, (key, value) => (key === "data" ? stored.uploads[value] : value));
}

export const savedWork = () => JSON.stringify({ format: FORMAT, work: state.work });

export function openedWork(text, name) {
  let saved;
  try {
    saved = JSON.parse(text);
  } catch {
    saved = null;
  }
  if (saved?.format > FORMAT) throw new Error(`${name} is from a newer duecourse: upgrade to open it.`);
  if (!saved?.work?.book?.orders || !saved.work.book.options || !saved.work.edits) {
    throw new Error(`${name} is not work that this page has saved.`);
  }
  return { ...emptyWork(), ...saved.work, edits: { ...emptyWork().edits, ...saved.work.edits } };
}
