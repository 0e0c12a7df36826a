// Calls to the server. A refusal becomes an Error with the server's words.

export async function request(method, path, body) {
  let response;
  try {
    const headers = body ? { "Content-Type": "application/json" } : {};
    response = await fetch(`/api/${path}`, { method, headers, body: body && JSON.stringify(body) });
  } catch {
    throw new Error("The server does not answer. Start it again with: duecourse serve");
  }
  if (!response.ok) {
    const answer = await response.json().catch(() => ({}));
    throw new Error(answer.error ?? `The server failed (${response.status}).`);
  }
  return response;
}

export const call = async (...parts) => (await request(...parts)).json();
