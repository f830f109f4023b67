/** The saved pairs that a fit's form offers to hold. */

import { call } from "./api.js";
import { data, findAll } from "./dom.js";

/** @param {HTMLFormElement} form */
function tickedPairs(form) {
  return findAll("[data-held]:checked:enabled", HTMLInputElement, form);
}

/**
 * Two components can hold only one pair.
 * @param {HTMLFormElement} form
 */
export function watchHeld(form) {
  form.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLInputElement && target.dataset.held)) return;
    for (const other of tickedPairs(form)) {
      if (other !== target && other.dataset.pairKey === target.dataset.pairKey)
        other.checked = false;
    }
  });
}

/**
 * The options, with the ticked pairs as fixed values.
 * @param {HTMLFormElement} form
 * @param {{systems: string[], options: object}} plan
 * @returns {Promise<object>}
 */
export async function withHeld(form, plan) {
  const pairs = tickedPairs(form).map((box) => data(box, "held"));
  if (!pairs.length) return plan.options;
  return (await call("POST", "/pairs/hold", { ...plan, pairs })).options;
}
