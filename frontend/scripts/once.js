/** Nothing is made twice: not by a double click, nor by sending a form again after Back. */

import { keepInHistory, recalled } from "./history-entry.js";

const MOST_REMEMBERED = 200;
const LARGEST_READ_BYTES = 16e6;

/**
 * @typedef {object} Made
 * @property {string} url
 * @property {string} digest Of the request's body.
 * @property {{id: string}} answer
 * @property {number} status
 */

/** From this history entry. A new visit to the page makes things anew. @type {Made[]} */
let made = recalled("made") ?? [];

/**
 * A request that has made a system or a job gets its first answer again, for as long as that stands.
 * @param {string} url
 * @param {RequestInit["body"]} body
 * @param {() => Promise<Response>} post
 * @param {(id: string) => Promise<boolean>} stands
 */
export async function postOnce(url, body, post, stands) {
  if (made.some((each) => each.url === url)) {
    const digest = await digestOf(body);
    const first = made.findLast((each) => each.url === url && each.digest === digest);
    if (first && (await stands(first.answer.id))) {
      keepInHistory({ made });
      return new Response(JSON.stringify(first.answer), { status: first.status });
    }
  }
  const response = await post();
  const isJson = response.headers.get("Content-Type")?.startsWith("application/json");
  const answer = isJson
    ? await response
        .clone()
        .json()
        .catch(() => null)
    : null;
  // An id that the address names is not new.
  if (typeof answer?.id === "string" && !url.includes(answer.id)) {
    const digest = await digestOf(body);
    made = [...made, { url, digest, answer, status: response.status }].slice(-MOST_REMEMBERED);
    keepInHistory({ made });
  }
  return response;
}

/** @param {RequestInit["body"]} body */
async function digestOf(body) {
  const parts = body instanceof FormData ? [...body].flat() : [String(body ?? "")];
  return (await Promise.all(parts.map(digestOfPart))).join(" ");
}

/**
 * Two 32-bit hashes of the FNV kind. Browsers offer their own digests only under HTTPS.
 * @param {string | File} part
 */
async function digestOfPart(part) {
  const name = part instanceof File ? part.name : "";
  if (part instanceof File && part.size > LARGEST_READ_BYTES) {
    return `${name}:${part.size}:${part.lastModified}`;
  }
  const bytes = new Uint8Array(await new Blob([part]).arrayBuffer());
  let [one, other] = [0x811c9dc5, 0x9e3779b9];
  for (const byte of bytes) {
    one = Math.imul(one ^ byte, 0x01000193);
    other = Math.imul(other ^ byte, 0x5bd1e995) ^ (other >>> 15);
  }
  return `${name}:${bytes.length}:${one}:${other}`;
}

/**
 * The first click of two may bring another button, or another page, under the pointer: Cancel in
 * the place of Fit. The second is not meant for it.
 */
export function watchDoubleClicks() {
  /** @type {Element | null} */
  let first = null;
  /** @param {MouseEvent} event */
  const screen = (event) => {
    const pressed = event.target instanceof Element ? event.target.closest("button, a") : null;
    if (event.detail === 1) first = pressed;
    if (event.detail < 2 || !pressed || pressed === first) return;
    event.preventDefault();
    event.stopPropagation();
  };
  document.addEventListener("click", screen, { capture: true });
}
