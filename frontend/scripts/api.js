/** Calls to the HTTP API, and the way a page reports them. */

import { data, find } from "./dom.js";

/** The path prefix that the application is served under, without a final slash. */
export const ROOT = data(document.body, "root");
export const API = `${ROOT}/api/v1`;

/** A failure whose message is written for the user. `status` is 0 if nothing answered. */
export class ApiError extends Error {
  /**
   * @param {string} message
   * @param {number} status
   */
  constructor(message, status) {
    super(message);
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
 * As `fetch`, but any failure is an `ApiError`.
 * @param {string} url
 * @param {RequestInit} [request]
 */
export async function send(url, request) {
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
 */
export function showFailure(alert, error) {
  if (!(error instanceof ApiError)) throw error;
  alert.textContent = error.message;
  alert.hidden = false;
}

/**
 * Runs one action at a time in a part of the page, and shows a failure in that part's alert.
 * @param {HTMLElement} part
 * @param {() => Promise<void>} action
 */
export async function attempt(part, action) {
  if (part.hasAttribute("aria-busy")) return;
  const alert = find("[role=alert]", HTMLElement, part);
  alert.hidden = true;
  part.setAttribute("aria-busy", "true");
  try {
    await action();
  } catch (error) {
    showFailure(alert, error);
    alert.scrollIntoView({ block: "nearest" });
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
