/** Says how many runs a study's form asks for, before it is started. */

import { find } from "./dom.js";
import { entriesOf, plainNumber } from "./numbers.js";

/**
 * The combinations of the ticked and listed values. An option with none has its default.
 * @param {(HTMLInputElement | HTMLSelectElement)[]} fields
 */
export function countVariants(fields) {
  /** @type {Record<string, number>} */
  const counts = {};
  for (const field of fields) {
    const count =
      field.type === "checkbox" ? Number(field.matches(":checked")) : entriesOf(field).length;
    counts[field.name] = (counts[field.name] ?? 0) + count;
  }
  return Object.values(counts).reduce((product, count) => product * (count || 1), 1);
}

/** @param {HTMLFormElement} form */
export function repeatsIn(form) {
  const field = find("[name=repeats]", HTMLInputElement, form);
  return plainNumber(field.value.trim() || field.placeholder) || 0;
}

/**
 * As in "12 runs: 2 systems × 3 variants × 2 repeats".
 * @param {Record<string, number>} factors By their nouns.
 */
export function describeRuns(factors) {
  /** @param {[string, number]} entry */
  const counted = ([noun, count]) =>
    `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
  const runs = Object.values(factors).reduce((product, count) => product * count, 1);
  return {
    runs,
    text: `${counted(["run", runs])}: ${Object.entries(factors).map(counted).join(" × ")}`,
  };
}
