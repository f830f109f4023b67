/**
 * The server's refusals read "place: cause", with the place as the API calls it. A page names the
 * field by its label instead, and marks it.
 */

import { hideNote, leadTo } from "./field-note.js";
import { contextOf, fieldsIn, fullLabelOf, isTick } from "./fields.js";

/**
 * @typedef {import("./fields.js").Field} Field
 * @typedef {{field?: Field, text: string, cause?: string}} Finding
 */

// Such as "ranges.b12.0", "feed, entry 2" and "model.tau, row 1, column 2", perhaps with the value.
const PLACE =
  /^([a-z]\w*(?:\.[^.:]+?)*)((?:, (?:entry|row|column) \d+)*)(?: is ('.*?'|".*?"))?: (.*)$/s;

/** The fields that each alert has marked. @type {WeakMap<HTMLElement, Field[]>} */
const marked = new WeakMap();

/**
 * How well a field answers to a place: the number of its keys, if one lies within the other.
 * @param {Field} field
 * @param {string[]} keys
 */
function likeness(field, keys) {
  const { place = field.name, answer, constant } = field.dataset;
  const own = (place || answer || constant || "").split(".");
  const shared = own.filter((key) => keys.includes(key));
  const isWithin = shared.length === own.length || shared.includes(keys.at(-1) ?? "");
  // A later key is the more particular.
  return isWithin ? shared.length + keys.indexOf(shared.at(-1) ?? "") / keys.length : 0;
}

/**
 * All that the place may mean: one field, or the group of them that has no position in it.
 * @param {Field[]} fields
 * @param {string} path With positions from 0.
 * @param {string} positions From 1.
 */
function fieldsAt(fields, path, positions) {
  const counted = (positions.match(/\d+/g) ?? []).map((position) => Number(position) - 1);
  const keys = [...path.split("."), ...counted.map(String)];
  const words = keys.filter((key) => !/^\d+$/.test(key));
  const scores = fields.map((field) => Math.max(likeness(field, words), likeness(field, keys)));
  const isNamed = fields.map((field) => likeness(field, words) > 0 || "place" in field.dataset);
  const best = Math.max(0, ...scores.filter((_, k) => isNamed[k]));
  const found = fields.filter((_, k) => best && isNamed[k] && scores[k] === best);
  const one = found[Number(keys.findLast((key) => /^\d+$/.test(key)))];
  return one && !isTick(one) ? [one] : found;
}

/**
 * @param {string} text
 * @param {Field[]} fields
 * @returns {Finding}
 */
function findingOf(text, fields) {
  const [, path = "", positions = "", , cause = ""] = PLACE.exec(text) ?? [];
  const [field, ...others] = path ? fieldsAt(fields, path, positions) : [];
  if (!field) return { text };
  const group = field.closest("details details")?.querySelector("summary")?.textContent;
  const label = others.length ? contextOf(field) || group || path : fullLabelOf(field);
  return { field, cause, text: `${label}: ${cause}` };
}

/** @param {HTMLElement} alert */
export function withdrawRefusal(alert) {
  alert.hidden = true;
  for (const field of marked.get(alert) ?? []) field.ariaInvalid = null;
  if (marked.get(alert)?.length) hideNote();
  marked.delete(alert);
}

/**
 * @param {HTMLElement} alert
 * @param {{message: string, field?: Field}} refusal
 * @returns {() => void} Leads the user to the first field concerned, or else to the alert.
 */
export function showRefusal(alert, { message, field }) {
  withdrawRefusal(alert);
  const near = alert.closest("form, [data-view], dialog") ?? document;
  const usable = (/** @type {ParentNode} */ part) =>
    fieldsIn(part).filter((f) => !f.matches(":disabled"));
  const findings = field
    ? [{ field, cause: message, text: `${fullLabelOf(field)}: ${message}` }]
    : message.split("; ").map((text) => {
        const finding = findingOf(text, usable(near));
        return finding.field ? finding : findingOf(text, usable(document));
      });
  alert.textContent = [...new Set(findings.map(({ text }) => text))].join("; ");
  alert.hidden = false;
  const fields = findings.flatMap((finding) => finding.field ?? []);
  for (const each of fields) each.ariaInvalid = "true";
  marked.set(alert, fields);
  return () => {
    const { field: first, cause = "" } = findings.find((finding) => finding.field) ?? {};
    alert.scrollIntoView({ block: "nearest" });
    if (first)
      leadTo(first, { problem: cause.replace(/^[a-z](?=[a-z]* )/, (c) => c.toUpperCase()) });
  };
}
