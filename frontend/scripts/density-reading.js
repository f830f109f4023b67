/** The part of the density form that the server draws from the files and the answers about them. */

import { ROOT, send } from "./api.js";
import { recordConstant, showConstants } from "./density-constants.js";
import { keep, session } from "./density-session.js";
import { data, find, findAll } from "./dom.js";
import { watchPlots } from "./plots.js";

export const reading = find("#reading", HTMLElement);
let turns = 0;

/** @param {Element} element */
export function sourceOf(element) {
  const form = element.closest("[data-source]");
  return form instanceof HTMLElement ? session.sources[+data(form, "source")] : undefined;
}

/** @param {string} [selector] */
export function answerFields(selector = "[data-source]") {
  return [
    ...findAll(`${selector} input`, HTMLInputElement, reading),
    ...findAll(`${selector} select`, HTMLSelectElement, reading),
  ];
}

function request() {
  const body = new FormData();
  for (const { content, name } of session.sources) body.append("file", new Blob([content]), name);
  const texts = session.sources.map((source) => Object.fromEntries(source.texts));
  body.set("texts", JSON.stringify({ ...texts }));
  body.set("earlier", session.earlier);
  body.set("shown", findAll("#shown", HTMLSelectElement)[0]?.value ?? "0");
  return { method: "POST", body };
}

/** @param {string} html */
function show(html) {
  const focused = reading.contains(document.activeElement) && document.activeElement?.id;
  for (const plot of findAll(".js-plotly-plot", HTMLElement, reading)) Plotly.purge(plot);
  reading.innerHTML = html;
  for (const field of answerFields()) field.value = sourceOf(field)?.texts.get(field.name) ?? "";
  showConstants();
  watchPlots(reading);
  const isEmpty = !reading.children.length;
  reading.hidden = find("#options", HTMLElement).hidden = isEmpty;
  find("#beginning", HTMLElement).hidden = !isEmpty;
  if (focused) document.getElementById(focused)?.focus();
}

/**
 * Of several readings under way, only the last is shown.
 * @returns {Promise<object | null>} The data, or null while something stands in their way.
 */
export async function read() {
  const turn = ++turns;
  keep();
  reading.ariaBusy = "true";
  try {
    const answer = await (await send(`${ROOT}/density/reading`, request())).json();
    if (turn === turns) show(answer.html);
    return answer.data;
  } finally {
    if (turn === turns) reading.ariaBusy = null;
  }
}

reading.addEventListener("input", ({ target }) => {
  if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement)) return;
  const group = target.closest("[data-component]");
  if (group instanceof HTMLElement && target instanceof HTMLInputElement) {
    recordConstant(group, target);
  } else {
    sourceOf(target)?.texts.set(target.name, target.value);
    keep();
  }
});

reading.addEventListener("change", ({ target }) => {
  if (target instanceof Element && target.closest("[data-component]")) showConstants();
});
