/** What a page keeps in the browser's history entry, so that Back and reload lose nothing. */

/** Following a link within the page makes an entry without a state, so the page holds a copy. */
const atFirst = { ...history.state };
/** @type {Record<string, unknown>} */
const kept = {};

/**
 * @param {string} name
 * @returns {any}
 */
export function recalled(name) {
  return name in kept ? kept[name] : atFirst[name];
}

/**
 * What is kept under other names stays. Undefined forgets.
 * @param {Record<string, unknown>} values
 */
export function keepInHistory(values) {
  Object.assign(kept, values);
  try {
    history.replaceState({ ...atFirst, ...history.state, ...kept }, "");
  } catch (error) {
    // Browsers limit the entry's size and how often it changes. The next change brings this one.
    if (!(error instanceof DOMException)) throw error;
  }
}
