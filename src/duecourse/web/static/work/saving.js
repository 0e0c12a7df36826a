// Saved work: one JSON file that holds the uploads too.
// It is saved at the lowest format that holds it: each release refuses the keys that it does not know.

import { keptFile, upload } from "../core/api.js";
import { emptyEdits, newWork } from "./edits.js";

const NEWEST_FORMAT = 3;
const FORMAT_1 = {
  book: "orders setups options",
  options: "start shifts closed unit setup_unit columns default_setup initial_family date_order decimal encoding sheet",
  edits: "added changed pinned",
  added: "job family processing due weight",
  changed: "job processing due weight",
};
const FORMAT_2 = {
  book: `${FORMAT_1.book} products machines settings corrections`,
  options: `${FORMAT_1.options} where include_hidden weights combine_setups timezone machines free_machines`,
  edits: `${FORMAT_1.edits} locks overtime breakdowns`,
  added: `${FORMAT_1.added} quantity machine cells`,
  changed: `${FORMAT_1.changed} family release deadline quantity remaining status`,
  previous: "machines exported",
};

/** The roles and the files of a book. */
export const filesOf = (book) => Object.entries(book).filter(([role, file]) => role !== "options" && file?.name);

export async function savedText({ work, kept, plan }) {
  const [whole, wholeKept] = await Promise.all([work, kept].map((each) => each && withFiles(each, embedded)));
  const first = !kept && plan.book.classic && !work.previous && within(FORMAT_1, whole);
  if (first) {
    const { book, edits, sequences, search } = first;
    return JSON.stringify({ format: 1, work: { book, edits, sequence: Object.values(sequences)[0], search } });
  }
  const [second, secondKept] = [whole, wholeKept].map((each) => each && within(FORMAT_2, each));
  if (second && (secondKept || !kept)) return JSON.stringify({ format: 2, work: second, kept: secondKept });
  return JSON.stringify({ format: 3, work: whole, kept: wholeKept });
}

export async function openedWork(file) {
  const saved = await file
    .text()
    .then(JSON.parse)
    .catch((error) => {
      throw new Error(`${file.name} is damaged, or is not saved work: ${error.message}`);
    });
  if (saved?.format > NEWEST_FORMAT) throw new Error(`${file.name} is from a newer duecourse: upgrade to open it.`);
  const isFile = ([, each]) => typeof each.data === "string" && !/[^\w+/=]/.test(each.data);
  const isWork = (work) =>
    work?.book?.orders?.name && work.book.options && work.edits && filesOf(work.book).every(isFile);
  if (!isWork(saved?.work) || (saved.kept && !isWork(saved.kept)))
    throw new Error(`${file.name} is not work that this page has saved.`);
  const opened = (work) => withUploads(upToDate(work));
  return { work: await opened(saved.work), kept: saved.kept ? await opened(saved.kept) : null };
}

/** Work of an earlier release lacks some kinds of decision. */
export const upToDate = (work) => ({ ...newWork(), ...work, edits: { ...emptyEdits(), ...work.edits } });

/** Sends the files that are embedded in the work, and names them by id. */
export function withUploads(work) {
  return withFiles(work, ({ name, data }) => {
    const text = atob(data);
    return upload(new File([new Uint8Array(text.length).map((_, at) => text.charCodeAt(at))], name));
  });
}

async function withFiles(work, convert) {
  const book = { ...work.book };
  for (const [role, file] of filesOf(book)) book[role] = await convert(file);
  return { ...work, book };
}

async function embedded({ name, id }) {
  const reader = new FileReader();
  reader.readAsDataURL(await keptFile(id));
  await new Promise((onload, onerror) => Object.assign(reader, { onload, onerror }));
  return { name, data: reader.result.slice(reader.result.indexOf(",") + 1) };
}

/** The work with only the keys of an earlier format, or null if that would lose something. */
function within(format, work) {
  const { book, edits, previous } = work;
  const isEmpty = (value) => !value || (typeof value === "object" && !Object.keys(value).length);
  let fits = true;
  const only = (kind, values) => {
    const known = ([key]) => format[kind].split(" ").includes(key);
    fits &&= Object.entries(values).every((entry) => known(entry) || isEmpty(entry[1]));
    return Object.fromEntries(Object.entries(values).filter(known));
  };
  const older = {
    ...work,
    book: { ...only("book", book), options: only("options", book.options) },
    edits: {
      ...only("edits", edits),
      added: edits.added.map((each) => only("added", each)),
      changed: edits.changed.map((each) => only("changed", each)),
    },
    previous: previous && only("previous", previous),
  };
  return fits ? older : null;
}
