// Text reaches the page only through textContent and text nodes, so users' markup stays text.

export const byId = (id) => document.getElementById(id);
export const directions = [];
export const direction = () => directions[byId("direction").selectedIndex];

export function element(name, text = "", properties = {}) {
  return Object.assign(document.createElement(name), { textContent: text }, properties);
}

export function show(id, text) {
  byId(id).textContent = text;
  byId(id).hidden = !text;
}

// Gives the response, or throws an error that has the server's message and answer.
export async function post(path, fields, signal) {
  const key = byId("key").value;
  const isForm = fields instanceof FormData;
  if (isForm) fields.set("api_key", key);
  const response = await fetch(path, {
    method: "POST",
    headers: isForm ? {} : { "Content-Type": "application/json" },
    body: isForm ? fields : JSON.stringify({ ...fields, api_key: key }),
    signal,
  });
  if (response.ok) return response;
  const answer = await response.json();
  if (response.status === 403) byId("key-field").hidden = false;
  throw Object.assign(new Error(answer.error), { answer, status: response.status });
}

export function report(error) {
  if (error.name !== "AbortError") show("error", error.answer ? error.message : "The server does not answer.");
}
