/** All that was given to the density form, kept in the history entry so that a reload loses nothing. */

import { data, find } from "./dom.js";

/**
 * @typedef {object} Source
 * @property {string} name
 * @property {ArrayBuffer} content
 * @property {Map<string, string>} texts The answers about it, by field.
 *
 * @typedef {object} Session
 * @property {Source[]} sources
 * @property {string} earlier The id of a fit whose data are used again, or empty.
 * @property {Map<string, Record<string, number | string>>} constants Those that were typed, by component.
 * @property {Map<string, string | boolean>} options Those that were changed, by field.
 */

const page = find("#density", HTMLElement);

/** @type {Session} */
export const session = history.state?.density ?? {
  sources: [],
  earlier: data(page, "earlier"),
  constants: new Map(Object.entries(JSON.parse(data(page, "constants")))),
  options: new Map(),
};

export function keep() {
  try {
    history.replaceState({ density: session }, "");
  } catch (error) {
    // Browsers limit the entry's size and how often it changes. The page itself forgets nothing.
    if (!(error instanceof DOMException)) throw error;
  }
}
