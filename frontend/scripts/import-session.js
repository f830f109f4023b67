/** The file and the answers, kept in the browser's history entry so that a reload loses nothing. */

import { ROOT } from "./api.js";
import { keepInHistory } from "./history-entry.js";

/**
 * @typedef {object} Answers As `intake/answers.py` defines them. The server judges their values.
 * @property {Record<string, unknown>[]} [components]
 * @property {Record<string, {kind: string, phase?: string, component?: number}>} [columns]
 * @property {Record<string, unknown>} [molar_masses]
 * @property {string[]} [confirmed]
 * @property {number[]} [skipped_rows]
 * @property {{row: number, column: number, text: string}[]} [edits]
 *
 * @typedef {object} Session
 * @property {ArrayBuffer} content
 * @property {string} filename
 * @property {Answers & Record<string, unknown>} answers
 * @property {Map<string, Answers & Record<string, unknown>>} [shelf] Those of other sheets and data sets.
 * @property {Sender} [sender]
 * @property {{id: string, sheet?: unknown, dataset?: unknown}} [original] The system being edited.
 *
 * @typedef {object} Sender The form that sent the file here, and to which it returns.
 * @property {string} form Its path under the root when it is blank.
 * @property {string} address
 * @property {object} state Of its history entry.
 */

/** @returns {Session | undefined} */
export function keptSession() {
  return history.state?.session;
}

/** @param {Session} session */
export function keep(session) {
  keepInHistory({ session });
}

/**
 * Goes to the import page, from any page.
 * @param {Session} session
 */
export function openImport(session) {
  enter({ session }, `${ROOT}/import`);
}

/**
 * Takes the file and its answers to a form, which finds them in `history.state.imported`.
 * @param {Session} session
 * @param {string} form
 * @returns {Promise<void>} Never settles, as with `leaveFor`.
 */
export function handOver({ sender, ...imported }, form) {
  if (sender?.form === form) enter({ ...sender.state, imported }, sender.address);
  else enter({ imported }, ROOT + form);
  return new Promise(() => {});
}

/**
 * @param {object} state
 * @param {string} address
 */
function enter(state, address) {
  history.pushState(state, "", address);
  location.reload();
}

/** @param {Session} session */
export function formOf({ content, filename, answers, original }) {
  const form = new FormData();
  form.set("file", new Blob([content]), filename);
  form.set("answers", JSON.stringify(answers));
  // Another sheet or data set of the same file corrects nothing.
  if (original && original.sheet === answers.sheet && original.dataset === answers.dataset) {
    form.set("corrects", original.id);
  }
  return form;
}
