/** The fields of the critical constants: what was looked up, unless the user typed over it. */

import { keep, session } from "./density-session.js";
import { data, find, findAll } from "./dom.js";

const groups = () => findAll("[data-component]", HTMLElement);

export function showConstants() {
  for (const group of groups()) {
    const typed = session.constants.get(data(group, "component")) ?? {};
    for (const field of findAll("input", HTMLInputElement, group)) {
      const source = find(`#${field.id}-source`, HTMLElement);
      field.value = `${typed[field.name] ?? field.defaultValue}`;
      source.textContent = field.name in typed ? "your own" : data(source, "found");
    }
  }
}

/**
 * @param {HTMLElement} group
 * @param {HTMLInputElement} field
 */
export function recordConstant(group, field) {
  const typed = session.constants.get(data(group, "component")) ?? {};
  if (field.value === "" || field.value === field.defaultValue) delete typed[field.name];
  else typed[field.name] = field.valueAsNumber;
  session.constants.set(data(group, "component"), typed);
  keep();
}

/** Those of the components that the files now hold. */
export function typedConstants() {
  const names = groups().map((group) => data(group, "component"));
  const typed = [...session.constants].filter(([, values]) => Object.keys(values).length);
  return Object.fromEntries(typed.filter(([name]) => names.includes(name)));
}
