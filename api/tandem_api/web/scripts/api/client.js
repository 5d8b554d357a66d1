// Calls to the public API. Paths are relative, so that the page also works behind a proxy's prefix.

import { currentKey, replaceKey } from "./key.js";

export class ApiError extends Error {
  /** `status` is 0 when there was no answer. `problems` have a `pointer` and a `detail`. */
  constructor(status, detail, answer = {}) {
    super(detail);
    this.status = status;
    this.answer = answer;
    this.problems = answer.errors ?? [];
  }
}

export async function request(path, { method = "GET", body, signal } = {}) {
  const isJson = body !== undefined && !(body instanceof FormData);
  const content = isJson ? JSON.stringify(body) : body;
  for (;;) {
    const key = currentKey();
    const headers = {
      ...(isJson && { "Content-Type": "application/json" }),
      ...(key && { Authorization: `Bearer ${key}` }),
    };
    const response = await fetch(path, { method, headers, body: content, signal }).catch(unanswered);
    if (response.ok) return response;
    const error = await refusal(response);
    if (response.status !== 401) throw error;
    if (!(await replaceKey(key))) throw new ApiError(401, "This service needs an API key.");
  }
}

export const get = async (path, signal) => (await request(path, { signal })).json();

export const post = async (path, body, signal) =>
  (await request(path, { method: "POST", body, signal })).json();

export const remove = (path) => request(path, { method: "DELETE" });

function unanswered(error) {
  if (error.name === "AbortError") throw error;
  throw new ApiError(0, "The service does not answer. Check that it is running, and try again.");
}

async function refusal(response) {
  // A proxy's error is no JSON.
  const problem = await response.json().catch(() => ({}));
  const detail = problem.detail ?? `The service answered with status ${response.status}.`;
  return new ApiError(response.status, detail, problem);
}

/** Hands an answer to the browser as a file, under the name that the service gave it. */
export async function download(response) {
  const header = response.headers.get("Content-Disposition");
  const encoded = header.match(/filename\*=UTF-8''([^;]+)/);
  save(await response.blob(), encoded ? decodeURIComponent(encoded[1]) : header.match(/filename="(.*?)"/)[1]);
}

export function save(content, name) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
