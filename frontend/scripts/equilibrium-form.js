/** The calculator's page: its fields and buttons, opening a file, and starting the job. */

import { ApiError, attempt, call, ROOT } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { ask, form, keep, record, redraw } from "./equilibrium-sheet.js";

const alert = find("[role=alert]", HTMLElement, form);
const beginnings = find("#beginnings", HTMLElement);
const chooser = find("#problem-file", HTMLInputElement);

/**
 * Not an `attempt`, which would drop a click that comes while it runs.
 * @param {string} [action]
 */
async function update(action = "") {
  try {
    await redraw(`form?${new URLSearchParams({ action })}`);
    alert.hidden = true;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    alert.textContent = error.message;
    alert.hidden = false;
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
});

form.addEventListener("change", ({ target }) => {
  keep();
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
    location.assign(`${ROOT}/equilibria/${job.id}`);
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

if (history.state?.texts) {
  form.hidden = true;
  update().finally(() => form.removeAttribute("hidden"));
}
