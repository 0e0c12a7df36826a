// Steps whose rules the server keeps: news of an order, a later time, and a new export.

import { post } from "../core/api.js";
import { iso } from "../core/words.js";
import { emptyEdits, withOptions } from "./edits.js";

const merged = (work, parts) => ({ ...work, ...parts, edits: { ...emptyEdits(), ...parts.edits } });

/** `status` is "running", "open" or "done". Without one, the order's edits are taken back. */
export async function marked(work, job, status, remaining) {
  return merged(work, await post("board/mark", { work, job, status, remaining }));
}

/** The work with other orders, and a sentence for each table that is kept or replaced. */
export async function withExport(work, orders) {
  const { book, notes } = await post("board/export", { book: work.book, orders });
  return { work: { ...work, book: { options: {}, ...book } }, notes };
}

/** The work from a later `moment` on, with the `book` of a new export, or both. */
export async function nextDay(work, { moment, book, ...answers }) {
  const start = moment && iso(moment);
  const later = merged(
    { ...work, book: book ?? work.book },
    await post("board/next-day", { work, book, start, ...answers }),
  );
  return start ? withOptions(later, { start }) : later;
}
