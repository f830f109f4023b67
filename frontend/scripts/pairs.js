/** The page of the saved pairs: typing one from an article. */

import { API, ApiError, attempt, ROOT, send } from "./api.js";
import { find, findAll } from "./dom.js";
import { clearForm, rememberForm } from "./form-memory.js";
import { numberOf } from "./numbers.js";
import { fetchHtml, Region } from "./swap.js";
import { showChosenGroups } from "./view-form.js";

const form = find("#article-form", HTMLFormElement);
const reading = new Region(find("#as-read", HTMLElement));

/** Never settles, so that no second click is taken. */
function reload() {
  location.reload();
  return new Promise(() => {});
}

/** @param {string} name */
function fields(name) {
  return findAll(`[name="${name}"]:enabled`, HTMLInputElement, form);
}

/**
 * Undefined for an empty field.
 * @param {string} name
 */
function numbers(name) {
  return fields(name).map((field) => (field.value.trim() ? numberOf(field) : undefined));
}

/** @param {string} name */
function sizes(name) {
  const both = numbers(name).filter((size) => size !== undefined);
  if (both.length === 1) throw new ApiError(`Give ${name} of both components, or of neither.`, 0);
  return both.length ? both : undefined;
}

function articleRequest() {
  /** @type {Record<string, number[]>} */
  const values = {};
  for (const { name, value } of findAll("[name^='values.']:enabled", HTMLInputElement, form)) {
    if (value.trim()) values[name.replace("values.", "")] = numbers(name).map((each) => each ?? 0);
  }
  const [lowest] = numbers("lowest");
  const article = {
    components: fields("components").map(({ value }) => value),
    model: find("[name=model]", HTMLSelectElement, form).value,
    unit: find("[name=unit]", HTMLSelectElement, form).value,
    values,
    alpha: numbers("alpha")[0],
    r: sizes("r"),
    q: sizes("q"),
    temperatures: [lowest, numbers("highest")[0] ?? lowest],
    source: fields("source")[0]?.value,
  };
  const headers = { "Content-Type": "application/json" };
  return { method: "POST", headers, body: JSON.stringify(article) };
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    await reading.load(() => fetchHtml(`${ROOT}/pairs/reading`, articleRequest()));
  });
});

// Only what has been shown as read can be saved.
form.addEventListener("input", () => {
  reading.outdate();
  reading.element.replaceChildren();
});

reading.element.addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLButtonElement)) return;
  attempt(form, async () => {
    const answer = await send(`${API}/pairs/from-article`, articleRequest());
    if (answer.status !== 201) {
      const { source } = await answer.json();
      throw new ApiError(`These values are among your pairs already, from: ${source}`, 0);
    }
    clearForm(form);
    scrollTo(0, 0);
    await reload();
  });
});

form.addEventListener("change", () => showChosenGroups(form));
showChosenGroups(form);
rememberForm(form);
