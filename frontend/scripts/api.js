/** Calls to the HTTP API, and the way a page reports them. */

import { data, find } from "./dom.js";
import { postOnce } from "./once.js";
import { showRefusal, withdrawRefusal } from "./refusals.js";

/** The path prefix that the application is served under, without a final slash. */
export const ROOT = data(document.body, "root");
export const API = `${ROOT}/api/v1`;
const RETRY_MILLISECONDS = 500;

/** A failure whose message is written for the user. `status` is 0 if nothing answered. */
export class ApiError extends Error {
  /**
   * @param {string} message
   * @param {number} status
   * @param {import("./fields.js").Field} [field] The one concerned, unless the message names it.
   */
  constructor(message, status, field) {
    super(message);
    this.field = field;
    this.status = status;
  }
}

/**
 * @param {string} method
 * @param {string} path Under the API's root.
 * @param {FormData | object} [body]
 * @returns {Promise<any>} The answer's JSON, or null if it has none.
 */
export async function call(method, path, body) {
  const content =
    body === undefined || body instanceof FormData
      ? { body }
      : { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const response = await send(API + path, { method, ...content });
  return response.json().catch(() => null);
}

/**
 * As `fetch`, but any failure is an `ApiError`, and nothing is made twice.
 * @param {string} url
 * @param {RequestInit} [request]
 */
export function send(url, request) {
  if (request?.method !== "POST") return deliver(url, request);
  /** @param {string} id */
  const stands = async (id) => (await deliver(`${ROOT}/stands?id=${id}`)).json();
  return postOnce(url, request.body, () => deliver(url, request), stands);
}

/**
 * Asks until the server is ready to calculate, and meanwhile says in `status` what it waits for.
 * @param {string} url
 * @param {HTMLElement} status
 * @param {() => RequestInit} [request]
 */
export async function sendWhenReady(url, status, request) {
  for (;;) {
    const response = await send(url, request?.());
    const isReady = response.status !== 202;
    status.textContent = isReady ? "" : `${(await response.json()).waiting}…`;
    if (isReady) return response;
    await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
  }
}

/**
 * @param {string} url
 * @param {RequestInit} [request]
 */
async function deliver(url, request) {
  const response = await fetch(url, request).catch(() => {
    throw new ApiError("Tieline does not answer. Check that it is running, then try again.", 0);
  });
  if (response.ok) return response;
  const answer = await response.json().catch(() => null);
  const cause = answer?.detail ?? `The server could not do that (HTTP ${response.status}).`;
  throw new ApiError(cause, response.status);
}

/**
 * Any other error is a fault of ours, and is thrown on.
 * @param {HTMLElement} alert
 * @param {unknown} error
 * @returns {() => void} Leads the user to what must be corrected.
 */
export function showFailure(alert, error) {
  if (!(error instanceof ApiError)) throw error;
  return showRefusal(alert, error);
}

/**
 * Runs one action at a time in a part of the page, and shows a failure in that part's alert.
 * @param {HTMLElement} part
 * @param {() => Promise<void>} action
 */
export async function attempt(part, action) {
  if (part.hasAttribute("aria-busy")) return;
  const alert = find("[role=alert]", HTMLElement, part);
  withdrawRefusal(alert);
  part.setAttribute("aria-busy", "true");
  try {
    await action();
  } catch (error) {
    const lead = showFailure(alert, error);
    lead();
  } finally {
    part.removeAttribute("aria-busy");
  }
}

/**
 * Never settles, so that an `attempt` takes no second click while the next page loads.
 * @param {string} path Under the application's root.
 * @returns {Promise<void>}
 */
export function leaveFor(path) {
  location.assign(ROOT + path);
  return new Promise(() => {});
}
