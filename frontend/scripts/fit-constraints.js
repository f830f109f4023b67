/** The rows of the fit form that fix or bound a parameter. */

import { ApiError } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { numberOf, plainNumber } from "./numbers.js";

/** @param {HTMLFormElement} form */
export function watchConstraints(form) {
  const add = find("#add-constraint", HTMLButtonElement, form);
  watchRows(add, find("#constraints", HTMLElement, form), () => blankRow(form));
}

/**
 * `add` appends a row, and the button in a row removes it.
 * @param {HTMLButtonElement} add
 * @param {HTMLElement} rows
 * @param {() => HTMLElement} newRow
 */
export function watchRows(add, rows, newRow) {
  rows.addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLButtonElement)) return;
    target.closest(".inset")?.remove();
    add.focus();
  });
  add.addEventListener("click", () => {
    const row = newRow();
    rows.append(row);
    find("select", HTMLSelectElement, row).focus();
  });
}

/**
 * After the components have changed. A row whose number now means another pair must be chosen anew.
 * @param {HTMLFormElement} form
 */
export function renewParameterChoices(form) {
  /** @param {HTMLSelectElement} choice */
  const pairOf = (choice) => choice.selectedOptions[0]?.closest("optgroup")?.label;
  for (const old of findAll("#constraints select", HTMLSelectElement, form)) {
    const fresh = find("select", HTMLSelectElement, blankRow(form));
    fresh.value = old.value;
    if (pairOf(fresh) !== pairOf(old)) fresh.value = "";
    fresh.required = true;
    old.replaceWith(fresh);
  }
}

/** @param {HTMLFormElement} form */
export function readConstraints(form) {
  /** @type {Record<string, number>} */
  const fixed = {};
  /** @type {Record<string, number[]>} */
  const ranges = {};
  for (const alpha of findAll("[data-parameter]:enabled", HTMLInputElement, form)) {
    alpha.dataset.place = `fixed.${data(alpha, "parameter")}`;
    if (alpha.value.trim()) fixed[data(alpha, "parameter")] = numberOf(alpha);
  }
  for (const row of findAll("#constraints > *", HTMLElement, form)) {
    const name = find("select", HTMLSelectElement, row).value;
    const fields = findAll("input", HTMLInputElement, row);
    for (const [k, field] of fields.entries()) {
      field.dataset.place = k ? `ranges.${name}.${k - 1}` : `fixed.${name}`;
    }
    const [value = "", ...ends] = fields.map((field) => field.value.trim());
    const given = ends.filter((end) => end !== "").length;
    if (value === "" && !given) continue;
    if (name in fixed || name in ranges) throw new ApiError(`${name} is set twice.`, 0, fields[0]);
    if (given !== (value === "" ? 2 : 0)) {
      const empty = value === "" ? fields.findLast((field) => !field.value.trim()) : fields[0];
      throw new ApiError("give either a fixed value or both ends of a range.", 0, empty);
    }
    if (given) ranges[name] = ends.map(plainNumber);
    else fixed[name] = plainNumber(value);
  }
  return { fixed, ranges };
}

/** @param {HTMLFormElement} form */
function blankRow(form) {
  const template = find("#constraint", HTMLTemplateElement, form);
  return find(".constraint", HTMLElement, document.importNode(template.content, true));
}
