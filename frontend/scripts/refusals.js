/** Shows a refusal in an alert. It calls each field by its label, and marks it. */

import { findAll } from "./dom.js";
import { leadTo } from "./field-note.js";
import { contextOf, fieldsIn, fullLabelOf, wordsOf } from "./fields.js";
import { locate } from "./places.js";

/**
 * @typedef {import("./fields.js").Field} Field
 * @typedef {{fields: Field[], text: string, cause: string}} Finding
 */

const MOST_NAMED = 3;

/** The fields that each alert has marked. @type {WeakMap<HTMLElement, Field[]>} */
const marked = new WeakMap();

/**
 * Of one field, or else the heading that several have in common, if any.
 * @param {Field[]} fields
 */
function nameOf(fields) {
  const foldOf = (/** @type {Field} */ field) =>
    wordsOf(field.closest("details details")?.querySelector("summary"));
  const shared = [fullLabelOf, contextOf, foldOf].map((name) => [...new Set(fields.map(name))]);
  const [common] = shared.find(([first, second]) => first && second === undefined) ?? [];
  return common ?? (fields.length <= MOST_NAMED ? fields.map(fullLabelOf).join(" and ") : "");
}

/**
 * @param {string} text
 * @param {Field[]} candidates
 * @returns {Finding}
 */
function findingOf(text, candidates) {
  // A study says which of its variants is refused, and then the place.
  const [, variant = "", rest = text] = /^(variant [^:]+: )(.+)$/s.exec(text) ?? [];
  const { fields, cause, isPath } = locate(rest, candidates);
  const name = isPath && nameOf(fields);
  // Among many, a mark would be a guess.
  const meant = fields.length <= MOST_NAMED ? fields : [];
  return { fields: meant, cause, text: name ? `${variant}${name}: ${cause}` : text };
}

/** @param {HTMLElement} alert */
export function withdrawRefusal(alert) {
  alert.hidden = true;
  for (const field of marked.get(alert) ?? []) field.ariaInvalid = null;
  marked.delete(alert);
}

/**
 * @param {HTMLElement} alert
 * @param {{message: string, field?: Field}} refusal
 * @returns {() => void} Leads the user to the first field concerned, or else to the alert.
 */
export function showRefusal(alert, { message, field }) {
  withdrawRefusal(alert);
  const part = alert.closest("form, [data-view], dialog") ?? alert.parentElement ?? alert;
  const usable = fieldsIn(part).filter((each) => !each.matches(":disabled, .switch *"));
  const findings = field
    ? [{ fields: [field], cause: message, text: `${fullLabelOf(field)}: ${message}` }]
    : message.split(/; (?=[^;]*: )/).map((text) => findingOf(text, usable));
  alert.textContent = [...new Set(findings.map(({ text }) => text))].join("; ");
  alert.hidden = false;
  const fields = findings.flatMap((finding) => finding.fields);
  for (const each of fields) each.ariaInvalid = "true";
  marked.set(alert, fields);
  return () => {
    alert.scrollIntoView({ block: "nearest" });
    const cause = findings.find((finding) => finding.fields.length)?.cause ?? "";
    const problem = cause.replace(/^[a-z](?=[a-z]+ )/, (letter) => letter.toUpperCase());
    if (fields[0]) leadTo(fields[0], { problem });
  };
}

/**
 * For alerts that the server has drawn.
 * @param {ParentNode} within
 */
export function reviewRefusals(within) {
  for (const alert of findAll("form [role=alert]", HTMLElement, within)) {
    if (alert.hidden) withdrawRefusal(alert);
    else showRefusal(alert, { message: alert.textContent ?? "" });
  }
}
