/**
 * Which field a refusal is about. It reads "place: cause", with the place as the API calls it, such
 * as `ranges.b12.0` or `feed, entry 2 is “-1”`, or in words, such as "groups of water".
 */

import { fullLabelOf, isTick } from "./fields.js";

/** @typedef {import("./fields.js").Field} Field */

const REFUSAL = /^(.+?)((?:, (?:entry|row|column) \d+)*)(?: is “(.*?)”)?: (.*)$/s;
const PATH = /^\w+(?:\..+)?$/;
// Of "fixed: b12 must lie within…".
const PARAMETER = /^[a-z]+\d\d\b/;

/**
 * Spelled so that the API's and the label's compare equal.
 * @param {string} text
 */
function wordsIn(text) {
  const words = text.replaceAll("α", "alpha").match(/[\p{L}\d_]+/gu) ?? [];
  // T and t, or Q and q, are different things.
  return words.map((word) => (word.length > 2 ? word.toLowerCase().replace(/s$/, "") : word));
}

/** @param {Field} field */
function pathOf(field) {
  const { place, answer, constant } = field.dataset;
  return place ?? (field.name || answer || constant || "");
}

/**
 * Also as one entry of a list.
 * @param {Field} field
 * @param {string} text
 */
function holds(field, text) {
  const entries = [field.value.trim(), ...field.value.split(/[\s,;=]+/)].filter(Boolean);
  const isSame = (/** @type {string} */ entry) => entry === text || +entry === +(text || NaN);
  return !isTick(field) && entries.some(isSame);
}

/**
 * @param {Field[]} fields
 * @param {(field: Field) => number} score
 */
function best(fields, score) {
  const scores = fields.map(score);
  const most = Math.max(...scores);
  return fields.filter((_, k) => scores[k] === most);
}

/**
 * `fields` are the one that is meant, or all that may be. `isPath` if the place is not for users.
 * @param {string} text
 * @param {Field[]} candidates
 * @returns {{fields: Field[], cause: string, isPath: boolean}}
 */
export function locate(text, candidates) {
  const [, place = "", counted = "", value = "", cause = text] = REFUSAL.exec(text) ?? [];
  const isPath = PATH.test(place);
  const keys = wordsIn(`${place} ${PARAMETER.exec(cause) ?? ""}`);
  const names = keys.filter((key) => !/^\d+$/.test(key));
  const words = new Map(candidates.map((f) => [f, wordsIn(`${pathOf(f)} ${fullLabelOf(f)}`)]));
  /** @type {(field: Field, wanted: string[]) => number} */
  const shared = (field, wanted) => wanted.filter((key) => words.get(field)?.includes(key)).length;

  const needed = isPath ? names.slice(-1) : names.filter((name) => name !== "of");
  const named = candidates.filter((f) => needed.length && shared(f, needed) === needed.length);
  const holding = candidates.filter((field) => holds(field, value));
  const both = named.filter((field) => holding.includes(field));
  // In a path, positions count from 0.
  const positions = (counted.match(/\d+/g) ?? []).map((position) => `${+position - 1}`);
  const path = [place, ...positions].join(".");
  const isAt = (/** @type {Field} */ field) => `.${path}.`.includes(`.${pathOf(field)}.`);
  const numbers = cause.match(/(?<![\w.])-\d[\d.e+-]*/g) ?? [];

  let fields = [both, holding, named].find((some) => some.length) ?? [];
  fields = best(fields, (field) => (isAt(field) ? pathOf(field).length : 0));
  fields = best(fields, (field) => shared(field, names));
  fields = best(fields, (field) => Number(numbers.some((number) => holds(field, number))));
  const areNamesakes = fields.every((field) => !isTick(field) && field.name === fields[0]?.name);
  const namesakes = candidates.filter(({ name }) => name && name === fields[0]?.name);
  const one = areNamesakes && namesakes[Number(path.match(/\d+$/)?.[0])];
  return { fields: one && fields.includes(one) ? [one] : fields, cause, isPath };
}
