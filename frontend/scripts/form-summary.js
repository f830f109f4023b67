/** Fills `widgets.not_default` with the options of its form that are not the default. */

import { find, findAll } from "./dom.js";
import { afterChanges, contextOf, fieldsIn, fill, isTick, labelOf, wordsOf } from "./fields.js";

/** @typedef {import("./fields.js").Field} Field */

const OPTIONS = "details, [data-options]";
const ROWS = "[data-rows] > *";

/**
 * Tieline's default, which is not what the page came with if it shows an earlier job.
 * @param {Field} field
 */
function usualOf(field) {
  const { usual = field.dataset.default, usuallyOn } = field.dataset;
  if (isTick(field)) return usuallyOn !== undefined;
  return usual ?? (field instanceof HTMLSelectElement ? (field.options[0]?.value ?? "") : "");
}

/** @param {Field} field */
function departs(field) {
  if (!field.matches(":enabled") || field.type === "range") return false;
  if (isTick(field)) return field.checked !== usualOf(field) && field.type === "checkbox";
  const text = field.value.trim();
  if (field instanceof HTMLSelectElement) return text !== usualOf(field);
  return ![field.dataset.usual ?? field.placeholder, ""].includes(text);
}

/** @param {HTMLElement} form */
function optionsOf(form) {
  return fieldsIn(form).filter((field) => {
    // Of a list only the ticks count, and only if the whole list is among the options.
    const list = field.closest("[data-list]");
    return form.contains((list ?? field).closest(OPTIONS)) && (!list || isTick(field));
  });
}

/** @param {Field} field */
function phraseOf(field) {
  const label = labelOf(field);
  if (isTick(field)) return field.checked ? label : `${label}: no`;
  const isChoice = field instanceof HTMLSelectElement;
  return `${label}: ${isChoice ? wordsOf(field.selectedOptions[0]) : field.value.trim()}`;
}

/**
 * The phrases under the heading of each inner fold, and under "" for the others.
 * @param {HTMLElement} form
 */
function departuresOf(form) {
  /** @type {Map<string, string[]>} */
  const groups = new Map();
  const told = new Set();
  for (const field of optionsOf(form)) {
    const row = field.closest(ROWS);
    if (row ? told.has(row) || !field.matches("input") || !departs(field) : !departs(field))
      continue;
    told.add(row);
    const given = row ? fieldsIn(row).filter(({ value }) => value.trim()) : [field];
    // One choice in a row needs no label: it is what the row is about.
    const typed = given.filter((each) => each.matches("input") || !row);
    const hasSubject = given.length - typed.length <= 1;
    const words = hasSubject ? [contextOf(field), ...typed.map(phraseOf)] : given.map(phraseOf);
    const heading = wordsOf(field.closest("details details")?.querySelector("summary"));
    groups.set(heading, [...(groups.get(heading) ?? []), words.filter(Boolean).join(", ")]);
  }
  return groups;
}

/**
 * @param {string} heading
 * @param {string[]} phrases
 */
function lineOf(heading, phrases) {
  const line = document.createElement("li");
  const title = Object.assign(document.createElement("span"), { className: "muted" });
  title.textContent = heading && `${heading} `;
  line.append(title, phrases.join("; "));
  return line;
}

/**
 * @param {HTMLElement} form
 * @param {HTMLElement} box
 */
function show(form, box) {
  const list = find("ul", HTMLElement, box);
  const lines = [...departuresOf(form)].map(([heading, phrases]) => lineOf(heading, phrases));
  if (lines.map((line) => line.textContent).join("") === list.textContent) return;
  const focused = form.contains(document.activeElement) ? document.activeElement : null;
  const top = focused?.getBoundingClientRect().top ?? 0;
  list.replaceChildren(...lines);
  box.hidden = !lines.length;
  // The field that is being filled in stays under the pointer.
  if (focused?.checkVisibility()) scrollBy(0, focused.getBoundingClientRect().top - top);
}

/** @param {HTMLElement} form */
function reset(form) {
  for (const row of findAll(ROWS, HTMLElement, form)) if (row.closest(OPTIONS)) row.remove();
  for (const field of optionsOf(form).filter(departs)) fill(field, usualOf(field));
  form.querySelector("summary")?.focus();
}

export function watchSummaries() {
  for (const box of findAll(".not-default", HTMLElement)) {
    const form = box.closest("form");
    if (!form) continue;
    find("button", HTMLButtonElement, box).addEventListener("click", () => reset(form));
    afterChanges(form, () => show(form, box));
    show(form, box);
  }
}
