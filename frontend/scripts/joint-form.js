/** The form of a joint fit. The server draws, reads and judges what follows from the data sets. */

import { ApiError, attempt, call, leaveFor, ROOT, send, showFailure } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { keepInHistory, recalled } from "./history-entry.js";
import { fillOptions, followChoices, optionFields, readOptions } from "./option-fields.js";
import { reviewRefusals } from "./refusals.js";
import { parse, Region } from "./swap.js";

const form = find("#joint-form", HTMLFormElement);
const fold = find("#options", HTMLDetailsElement, form);
const regions = findAll("[data-refresh]", HTMLElement, form).map((part) => new Region(part));

/**
 * What was entered, also in fields that are not shown just now. Data sets count in this order.
 * @type {Map<string, string>}
 */
const texts = new Map(recalled("texts") ?? JSON.parse(data(form, "texts")));

function entered() {
  const aim = find("[name=aim]:checked", HTMLInputElement, form).value;
  return { texts: Object.fromEntries(texts), options: { ...readOptions(form), aim } };
}

/** So that a reload, or going back, loses nothing. */
function keep() {
  keepInHistory({ texts: [...texts], options: entered().options, isOpen: fold.open });
}

/** @param {string} route */
function ask(route) {
  const state = entered();
  keep();
  const headers = { "Content-Type": "application/json" };
  return send(`${ROOT}/joint/${route}`, { method: "POST", headers, body: JSON.stringify(state) });
}

async function redraw() {
  followChoices(form);
  try {
    const page = ask("form").then(async (answer) => parse(await answer.text()));
    /** @param {Region} region */
    const load = (region) =>
      region.load(async () => find(`#${region.element.id}`, HTMLElement, await page));
    if ((await Promise.all(regions.map(load))).every(Boolean)) reviewRefusals(form);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    showFailure(find("[role=alert]", HTMLElement, form), error);
  }
}

/** @param {EventTarget | null} field */
function record(field) {
  if (!(field instanceof HTMLInputElement || field instanceof HTMLSelectElement)) return;
  if (!field.name || field.name === "aim" || "kind" in field.dataset) return;
  const tick = field.matches(":checked") ? "on" : "";
  texts.delete(field.name);
  texts.set(field.name, field.type === "checkbox" ? tick : field.value);
}

form.addEventListener("input", ({ target }) => {
  record(target);
  keep();
});
form.addEventListener("change", redraw);

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    const fit = await call("POST", "/joint-fits", await (await ask("request")).json());
    await leaveFor(`/joint-fits/${fit.id}`);
  });
});

if (recalled("texts")) {
  const options = recalled("options");
  fold.open ||= recalled("isOpen");
  for (const aim of findAll("[name=aim]", HTMLInputElement, form)) {
    aim.checked = aim.value === options.aim;
  }
  fillOptions(optionFields(form), options);
  redraw();
} else followChoices(form);
