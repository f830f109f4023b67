/** Each sheet and each data set has answers of its own. None follows the user to another. */

/**
 * @typedef {import("./import-session.js").Session} Session
 * @typedef {Session["answers"]} Answers
 */

const EVERY_SHEET = "/";
// What makes a sheet's cells a table, and so may be what divides it into data sets.
const OF_THE_CELLS = ["columns", "header_rows", "skipped_rows", "edits"];

/**
 * @param {Answers} answers
 * @param {string[]} names
 * @returns {Answers}
 */
function only(answers, names) {
  return Object.fromEntries(Object.entries(answers).filter(([name]) => names.includes(name)));
}

/**
 * For a stored system, of which only the answers to one data set are known.
 * @param {Answers} answers
 */
function dividing(answers) {
  const roles = Object.values(answers.columns ?? {});
  const divides = roles.some(({ kind }) => kind === "system" || kind === "name");
  return only(answers, divides ? ["columns", "header_rows"] : []);
}

/**
 * Shelves the present answers, and takes up those that the chosen part had when it was left.
 * @param {Session} session
 * @param {"sheet" | "dataset"} part
 * @param {string} key
 * @param {DOMStringMap} shown The sheet and the data set that the server chose, if it did.
 */
export function turnTo(session, part, key, shown) {
  const { answers, shelf = new Map() } = session;
  const sheet = String(answers.sheet ?? shown.sheet ?? "");
  const dataset = String(answers.dataset ?? shown.dataset ?? "");
  const place = (/** @type {string[]} */ ...keys) => JSON.stringify(keys);
  shelf.set(place(sheet), answers).set(place(sheet, dataset), answers);

  let next = shelf.get(part === "sheet" ? place(key) : place(sheet, key));
  // What was answered before the first choice was answered for it.
  if (!(part === "sheet" ? sheet : dataset)) next ??= answers;
  if (part === "dataset") {
    const undivided = shelf.get(place(sheet, ""));
    next ??= undivided ? only(undivided, OF_THE_CELLS) : dividing(answers);
    next = { ...next, ...only(answers, ["sheet"]) };
  }
  session.shelf = shelf;
  session.answers = structuredClone({ ...next, [part]: key === EVERY_SHEET ? undefined : key });
}
