// The planner's decisions, as functions from work to new work. All go by order name.

export const emptyEdits = () => ({
  added: [],
  changed: [],
  pinned: null,
  locks: [],
  promises: [],
  breakdowns: [],
  overtime: [],
});

export const newWork = (book) => ({
  book: { options: {}, ...book },
  edits: emptyEdits(),
  sequences: null,
  previous: null,
  search: null,
});

export const withBook = (work, parts) => ({ ...work, book: { ...work.book, ...parts } });
export const withOptions = (work, parts) => withBook(work, { options: { ...work.book.options, ...parts } });
export const withEdits = (work, parts) => ({ ...work, edits: { ...work.edits, ...parts } });

const others = (list, job) => list.filter((each) => each.job !== job);
const filled = (values) => Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null));

/** The list with new values in the entry of this order. A null takes a value away. */
function merged(list, job, values) {
  const entry = filled(Object.assign({ job }, ...list.filter((each) => each.job === job), values));
  return [...others(list, job), ...(Object.keys(entry).length > 1 ? [entry] : [])];
}

export const changed = (work, job, values) => withEdits(work, { changed: merged(work.edits.changed, job, values) });

/** What is left of a running order is reckoned with the breakdowns that its plan had. */
export function withoutHours(work, kind, hours) {
  const { previous } = work;
  const dropped = previous && kind === "breakdowns" && { ...previous, dropped: [...(previous.dropped ?? []), hours] };
  return {
    ...withEdits(work, { [kind]: work.edits[kind].filter((each) => each !== hours) }),
    previous: dropped || previous,
  };
}

export const locked = (work, job, values) => withEdits(work, { locks: merged(work.edits.locks, job, values) });
export const promised = (work, { job, by }) => withEdits(work, { promises: merged(work.edits.promises, job, { by }) });
export const added = (work, order) => withEdits(work, { added: [...work.edits.added, order] });
export const isAdded = (work, job) => work.edits.added.some((order) => order.job === job);

export function removed(work, job) {
  if (!isAdded(work, job)) return changed(work, job, { status: "cancelled" });
  const lists = ["added", "changed", "promises"].map((kind) => [kind, others(work.edits[kind], job)]);
  return withEdits(work, Object.fromEntries(lists));
}

export function frozen(work, plan, isFrozen) {
  return withEdits(work, {
    pinned: plan.orders.filter((order) => !order.running && isFrozen(order)).map(({ name }) => name),
  });
}

/** The same decisions for orders that have been given other names. */
export function renamed(work, names) {
  const rename = (name) => names.get(name) ?? name;
  const inEach = (values, change) =>
    values && Object.fromEntries(Object.entries(values).map(([key, value]) => [key, change(value)]));
  const entry = (each) => ({ ...each, job: rename(each.job), ...(each.behind && { behind: rename(each.behind) }) });
  const past = (each) => ({
    ...each,
    running: rename(each.running),
    runs: each.runs.map(([job, ...rest]) => [rename(job), ...rest]),
  });
  const { edits, previous } = work;
  const lists = ["changed", "locks", "promises"].map((kind) => [kind, edits[kind].map(entry)]);
  return {
    ...withEdits(work, { ...Object.fromEntries(lists), pinned: edits.pinned?.map(rename) ?? null }),
    sequences: inEach(work.sequences, (list) => list.map(rename)),
    previous: previous && {
      ...previous,
      machines: inEach(previous.machines, past),
      left: Object.fromEntries(Object.entries(previous.left ?? {}).map(([name, share]) => [rename(name), share])),
    },
  };
}
