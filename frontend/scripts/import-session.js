/** The file and the answers, kept in the browser's history entry so that a reload loses nothing. */

import { ApiError, ROOT, send } from "./api.js";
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
 *
 * @typedef {object} Part One data set of a file, as `import_several.py` describes it.
 * @property {Session["answers"]} answers
 * @property {string} place
 * @property {string} title
 * @property {string} extent
 * @property {string} obstacle
 * @property {string[]} notes
 * @property {boolean} needs_a_look
 * @property {boolean} is_chosen
 *
 * @typedef {{content: ArrayBuffer, filename: string, parts?: Part[]}[]} Batch
 */

export const SEVERAL = "/import/several";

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
 * Goes to the page that imports several data sets.
 * @param {Batch} batch
 */
export function openBatch(batch) {
  enter({ batch }, ROOT + SEVERAL);
}

/**
 * A file that is refused as a whole is one part, so that the others can go on.
 * @param {Session} session
 * @returns {Promise<Part[]>}
 */
export async function partsOf(session) {
  try {
    const answer = await send(`${ROOT}/import/parts`, { method: "POST", body: formOf(session) });
    return await answer.json();
  } catch (error) {
    if (!(error instanceof ApiError && [413, 422].includes(error.status))) throw error;
    const blank = { title: "", extent: "", notes: [], needs_a_look: false, is_chosen: false };
    const { answers, filename } = session;
    return [{ ...blank, answers, place: filename, obstacle: error.message }];
  }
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
