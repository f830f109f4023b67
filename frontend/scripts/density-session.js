/** All that was given to the density form, kept in the history entry so that a reload loses nothing. */

import { data, find } from "./dom.js";
import { keepInHistory, recalled } from "./history-entry.js";

/**
 * @typedef {import("./import-session.js").Session} Source A file and the answers about it.
 *
 * @typedef {object} Session
 * @property {Source[]} sources
 * @property {string} earlier The id of a fit whose data are used again, or empty.
 * @property {Map<string, Record<string, number | string>>} constants Those that were typed, by component.
 * @property {Map<string, string | boolean>} options Those that were changed, by field.
 */

const page = find("#density", HTMLElement);

/** @type {Session} */
export const session = recalled("density") ?? {
  sources: [],
  earlier: data(page, "earlier"),
  constants: new Map(Object.entries(JSON.parse(data(page, "constants")))),
  options: new Map(),
};

/**
 * A file takes the place of its namesake, and of the example, which is no part of any family.
 * @param {Source[]} added
 */
export function addSources(added) {
  const example = data(find("#example", HTMLElement), "name");
  const sources = session.sources.filter(({ filename }) => filename !== example);
  const earlier = sources.map(({ filename }) => filename);
  for (const source of added) {
    const place = earlier.indexOf(source.filename);
    if (place < 0) sources.push(source);
    else [sources[place], earlier[place]] = [source, ""];
  }
  session.sources = sources;
}

if (recalled("imported")) addSources([recalled("imported")]);

export function keep() {
  keepInHistory({ density: session, imported: undefined });
}
