/** The file and the answers, kept in the browser's history entry so that a reload loses nothing. */

import { ROOT } from "./api.js";

/**
 * @typedef {object} Answers As `intake/answers.py` defines them. The server judges their values.
 * @property {Record<string, unknown>[]} [components]
 * @property {Record<string, {kind: string, phase?: string, component?: number}>} [columns]
 * @property {number[]} [skipped_rows]
 * @property {{row: number, column: number, text: string}[]} [edits]
 *
 * @typedef {object} Session
 * @property {ArrayBuffer} content
 * @property {string} filename
 * @property {Answers & Record<string, unknown>} answers
 * @property {Map<string, Answers & Record<string, unknown>>} [shelf] Those of other sheets and data sets.
 */

/** @returns {Session | undefined} */
export function keptSession() {
  return history.state?.session;
}

/** @param {Session} session */
export function keep(session) {
  try {
    history.replaceState({ session }, "");
  } catch (error) {
    // Safari limits how often the entry may change. The next answer is kept with this one.
    if (!(error instanceof DOMException)) throw error;
  }
}

/**
 * Goes to the import page, from any page.
 * @param {Session} session
 */
export function openImport(session) {
  history.pushState({ session }, "", `${ROOT}/import`);
  location.reload();
}

/** @param {Session} session */
export function formOf({ content, filename, answers }) {
  const form = new FormData();
  form.set("file", new Blob([content]), filename);
  form.set("answers", JSON.stringify(answers));
  return form;
}
