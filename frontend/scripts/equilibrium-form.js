/** The calculator's page: its fields and buttons, opening a file, and starting the job. */

import { attempt, call, leaveFor, ROOT, send, showFailure } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { keepInHistory, recalled } from "./history-entry.js";
import { parse, swap } from "./swap.js";

/** @typedef {Record<string, string>} Texts */

const form = find("#problem", HTMLFormElement);
const alert = find("[role=alert]", HTMLElement, form);
const beginnings = find("#beginnings", HTMLElement);
const chooser = find("#problem-file", HTMLInputElement);
const sheet = find("#sheet", HTMLElement);
const lookingUp = find("#looking-up", HTMLElement);

/** Also those of fields that are not shown just now. @type {Texts} */
let texts = recalled("texts") ?? JSON.parse(data(form, "texts"));
/** What has been typed since the server was last asked. @type {Texts} */
let typedSince = {};
/** @type {Promise<unknown>} */
let lastTurn = Promise.resolve();

/** So that a reload, or going back, loses nothing. */
function keep() {
  keepInHistory({ texts });
}

/** @param {HTMLInputElement | HTMLSelectElement} field */
function record(field) {
  let text = field.value;
  if (field instanceof HTMLInputElement && field.type === "checkbox")
    text = field.checked ? "on" : "";
  texts[field.name] = typedSince[field.name] = text;
}

/**
 * @param {string} route
 * @param {FormData} [file] Sent in place of the texts.
 */
async function ask(route, file) {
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
function redraw(route = "form", file = undefined) {
  const turn = lastTurn.then(async () => {
    typedSince = {};
    lookingUp.textContent = "Updating the form…";
    const answer = await ask(route, file).finally(() => swap(lookingUp, ""));
    texts = { ...answer.texts, ...(file ? {} : typedSince) };
    show(answer.html);
    keep();
  });
  lastTurn = turn.catch(() => {});
  return turn;
}

/** @param {string} html */
function show(html) {
  const fresh = parse(html);
  // The answer may be older than the latest keystrokes.
  for (const field of findAll("input", HTMLInputElement, fresh)) {
    if (field.type === "checkbox") field.defaultChecked = Boolean(texts[field.name]);
    else field.defaultValue = texts[field.name] ?? "";
  }
  for (const list of findAll("select", HTMLSelectElement, fresh)) {
    list.value = typedSince[list.name] ?? list.value;
  }
  swap(sheet, fresh);
  // The server may have filled in the very field that has the focus.
  for (const field of findAll("input:focus", HTMLInputElement, sheet)) {
    if (field.value !== field.defaultValue) field.value = field.defaultValue;
  }
}

/**
 * Not an `attempt`, which would drop a click that comes while it runs.
 * @param {string} [action]
 */
async function update(action = "") {
  try {
    await redraw(`form?${new URLSearchParams({ action })}`);
    alert.hidden = true;
  } catch (error) {
    showFailure(alert, error);
  }
}

/** @param {HTMLButtonElement} button */
async function press(button) {
  const action = data(button, "action");
  const section = button.closest("section") ?? form;
  await update(action);
  // Unless the user has moved on, the keyboard goes to what is new, or stays in the section.
  if (![button, document.body].some((element) => element === document.activeElement)) return;
  if (action.startsWith("add")) {
    const entries = findAll(".ingredient, .entries > fieldset", HTMLElement, section);
    entries.at(-1)?.querySelector("input")?.focus();
  } else if (action.startsWith("remove")) {
    find("[data-action^=add]", HTMLElement, section).focus();
  }
}

form.addEventListener("input", ({ target }) => {
  if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement) record(target);
  keep();
});

form.addEventListener("change", ({ target }) => {
  // A changed constant is no longer the one that was looked up, and its remark must say so.
  if (target instanceof Element && target.matches("[data-shapes], fieldset:has(.remark) *"))
    update();
});

form.addEventListener("click", ({ target }) => {
  if (target instanceof HTMLButtonElement && target.dataset.action) press(target);
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    await redraw();
    if (!form.reportValidity()) return;
    const job = await call("POST", "/equilibria", await ask("request"));
    await leaveFor(`/equilibria/${job.id}`);
  });
});

find("#open-file", HTMLButtonElement).addEventListener("click", () => chooser.click());

chooser.addEventListener("change", () => {
  const [file] = chooser.files ?? [];
  // Otherwise choosing the same file again, once corrected, would not count as a change.
  chooser.value = "";
  if (!file) return;
  const status = find("[role=status]", HTMLElement, beginnings);
  const body = new FormData();
  body.set("file", file);
  attempt(beginnings, async () => {
    status.textContent = "";
    await redraw("file", body);
    status.textContent = `The form now holds ${file.name}.`;
  });
});

if (recalled("texts")) {
  form.hidden = true;
  update().finally(() => form.removeAttribute("hidden"));
}
