/** The part of the density form that the server draws from the files and the answers about them. */

import { ROOT, send } from "./api.js";
import { keep, session } from "./density-session.js";
import { data, find, findAll } from "./dom.js";
import { watchPlots } from "./plots.js";
import { Region } from "./swap.js";

export const reading = find("#reading", HTMLElement);
const region = new Region(reading);

/** @param {Element} element */
export function sourceOf(element) {
  const form = element.closest("[data-source]");
  return form instanceof HTMLElement ? session.sources[+data(form, "source")] : undefined;
}

// Answers that speak of no row or column, and so may hold for a whole family.
const OF_A_FAMILY = ["unit", "basis", "percent", "temperature", "temperature_unit", "molar_masses"];

/**
 * The other files that ask what has been answered for `source`, each with those answers.
 * @param {import("./import-session.js").Session} source
 */
export function passOn(source) {
  return findAll("[data-source]", HTMLElement, reading).flatMap((row) => {
    const other = sourceOf(row);
    const asked = data(row, "asked").split(" ");
    if (asked.includes("temperature")) asked.push("temperature_unit");
    const given = Object.entries(source.answers).filter(
      ([name]) => OF_A_FAMILY.includes(name) && asked.includes(name) && !other?.answers[name],
    );
    if (!other || other === source || !given.length) return [];
    return [/** @type {const} */ ([other, structuredClone(Object.fromEntries(given))])];
  });
}

const groups = () => findAll("[data-component]", HTMLElement);

/** A critical constant's field holds what was looked up, unless the user typed over it. */
function showConstants() {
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
function recordConstant(group, field) {
  const typed = session.constants.get(data(group, "component")) ?? {};
  if (field.value.trim() === "" || field.value === field.defaultValue) delete typed[field.name];
  else typed[field.name] = field.value.trim();
  session.constants.set(data(group, "component"), typed);
  keep();
}

/** Those of the components that the files now hold. */
export function typedConstants() {
  const names = groups().map((group) => data(group, "component"));
  const typed = [...session.constants].filter(([, values]) => Object.keys(values).length);
  return Object.fromEntries(typed.filter(([name]) => names.includes(name)));
}

function request() {
  const body = new FormData();
  for (const one of session.sources) body.append("file", new Blob([one.content]), one.filename);
  body.set("answers", JSON.stringify({ ...session.sources.map(({ answers }) => answers) }));
  body.set("earlier", session.earlier);
  body.set("shown", findAll("#shown", HTMLSelectElement)[0]?.value ?? "0");
  return { method: "POST", body };
}

function showAnswers() {
  for (const offer of findAll("p:has(> [data-pass-on])", HTMLElement, reading)) {
    const source = sourceOf(offer);
    offer.hidden = !source || !passOn(source).length;
  }
  showConstants();
  watchPlots(reading);
  const isEmpty = !reading.children.length;
  reading.hidden = find("#options", HTMLElement).hidden = isEmpty;
  find("#beginning", HTMLElement).hidden = !isEmpty;
}

/**
 * Of several readings under way, only the last is shown.
 * @returns {Promise<object | null>} The data, or null while something stands in their way.
 */
export async function read() {
  keep();
  let measured = null;
  const isShown = await region.load(async () => {
    const answer = await (await send(`${ROOT}/density/reading`, request())).json();
    measured = answer.data;
    return answer.html;
  });
  if (isShown) showAnswers();
  return measured;
}

reading.addEventListener("input", ({ target }) => {
  if (!(target instanceof HTMLInputElement)) return;
  const group = target.closest("[data-component]");
  if (group instanceof HTMLElement) recordConstant(group, target);
});

reading.addEventListener("change", ({ target }) => {
  if (target instanceof Element && target.closest("[data-component]")) showConstants();
});
