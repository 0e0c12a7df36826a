// Calls to the server. A refusal becomes an Error with the server's words and `status`.

const MOST_MEGABYTES = 50;
const FILE_UNKNOWN = 409;
const files = new Map(); // by id

export async function request(method, path, body) {
  const isJson = body && !(body instanceof Blob);
  const headers = isJson ? { "Content-Type": "application/json" } : {};
  let response;
  try {
    response = await fetch(`api/${path}`, { method, headers, body: isJson ? JSON.stringify(body) : body });
  } catch {
    throw new Error("The server does not answer. What it has saved is safe: start “duecourse serve” again.");
  }
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({}));
  const { status } = response;
  if (status !== FILE_UNKNOWN)
    throw Object.assign(new Error(sentence(answer.error ?? `The server failed (${status})`)), { status });
  // The server was restarted, or has made room: it needs its files again.
  for (const id of answer.files) await request("POST", "files", await keptFile(id));
  return request(method, path, body);
}

export const get = async (path) => (await request("GET", path)).json();
export const post = async (path, body) => (await request("POST", path, body)).json();

/** Sends a file once. From then on, work names it by its id. */
export async function upload(file) {
  if (file.size > MOST_MEGABYTES * 2 ** 20)
    throw new Error(`${file.name} is too large: the limit is ${MOST_MEGABYTES} MB.`);
  const copy = new Blob([await file.arrayBuffer()]); // tomorrow's export may overwrite the file on disk
  const { id } = await post("files", copy);
  files.set(id, copy);
  return { name: file.name, id };
}

export async function keptFile(id) {
  if (!files.has(id)) files.set(id, await (await request("GET", `plans/files/${id}`)).blob());
  return files.get(id);
}

/** For questions that follow the pointer or the keys: asks only the latest, one at a time. */
export function latestOnly(ask, show) {
  let [next, busy] = [null, false];
  return async (...question) => {
    next = question;
    if (busy) return;
    busy = true;
    while (next) {
      const asked = next;
      next = null;
      const answer = await ask(...asked).catch((error) => ({ refusal: error.message }));
      if (!next) show(answer, ...asked);
    }
    busy = false;
  };
}

const sentence = (text) =>
  text
    .replace(/^(?:the|there|this|that|no|an?|order)\b/, (word) => word[0].toUpperCase() + word.slice(1))
    .replace(/(?<![.?])$/, ".");
