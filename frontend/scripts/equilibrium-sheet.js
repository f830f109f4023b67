/** The texts of the calculator's form, and the form as the server draws it from them. */

import { ROOT, send } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { mergeChildren } from "./merge.js";

/** @typedef {Record<string, string>} Texts */

export const form = find("#problem", HTMLFormElement);
const sheet = find("#sheet", HTMLElement);
const status = find("#looking-up", HTMLElement);

/** Also those of fields that are not shown just now. @type {Texts} */
let texts = history.state?.texts ?? JSON.parse(data(form, "texts"));
/** What has been typed since the server was last asked. @type {Texts} */
let typedSince = {};
/** @type {Promise<unknown>} */
let lastTurn = Promise.resolve();

/** So that a reload, or going back, loses nothing. */
export function keep() {
  history.replaceState({ texts }, "");
}

/** @param {HTMLInputElement | HTMLSelectElement} field */
export function record(field) {
  let text = field.value;
  if (field instanceof HTMLInputElement && field.type === "checkbox")
    text = field.checked ? "on" : "";
  texts[field.name] = typedSince[field.name] = text;
}

/**
 * @param {string} route
 * @param {FormData} [file] Sent in place of the texts.
 */
export async function ask(route, file) {
  const content = file
    ? { body: file }
    : { body: JSON.stringify(texts), headers: { "Content-Type": "application/json" } };
  return (await send(`${ROOT}/equilibrium/${route}`, { method: "POST", ...content })).json();
}

/**
 * One at a time, so that answers cannot overtake each other.
 * @param {string} [route]
 * @param {FormData} [file]
 */
export function redraw(route = "form", file = undefined) {
  const turn = lastTurn.then(async () => {
    typedSince = {};
    status.textContent = "Updating the form…";
    const answer = await ask(route, file).finally(() => status.replaceChildren());
    texts = { ...answer.texts, ...(file ? {} : typedSince) };
    show(answer.html);
    keep();
  });
  lastTurn = turn.catch(() => {});
  return turn;
}

/** @param {string} html */
function show(html) {
  const focused = document.activeElement?.getAttribute("name");
  const template = document.createElement("template");
  template.innerHTML = html;
  // The answer may be older than the latest keystrokes.
  for (const field of findAll("input", HTMLInputElement, template.content)) {
    if (field.type === "checkbox") field.defaultChecked = Boolean(texts[field.name]);
    else field.defaultValue = texts[field.name] ?? "";
  }
  for (const list of findAll("select", HTMLSelectElement, template.content)) {
    list.value = typedSince[list.name] ?? list.value;
  }
  mergeChildren(sheet, template.content);
  for (const field of findAll("[name]", HTMLElement, sheet)) {
    const isText = field instanceof HTMLInputElement && field.type === "text";
    if (isText && field.value !== field.defaultValue) field.value = field.defaultValue;
    if (field.getAttribute("name") === focused) field.focus({ preventScroll: true });
  }
}
