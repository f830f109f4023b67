/** Starts the fits of an article and goes to its page. The server judges the values. */

import { attempt, call, leaveFor } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { rememberForm } from "./form-memory.js";
import { readOptions } from "./option-fields.js";

const form = find("#article-form", HTMLFormElement);

/**
 * In the order of the tables: as the page was given them, and then from the oldest.
 * @param {string} name
 */
function ticked(name) {
  const ids = new FormData(form).getAll(name).map(String).reverse();
  const given = data(form, "order").split(" ");
  return [...new Set([...given.filter((id) => ids.includes(id)), ...ids])];
}

function readArticle() {
  const earlier = ticked("literature");
  const own = ticked("systems").filter((id) => !earlier.includes(id));
  const literature = earlier.map((_, k) => own.length + k + 1);
  return { ...readOptions(form), systems: [...own, ...earlier], literature };
}

// A system is either fitted or only drawn.
form.addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLInputElement && target.checked)) return;
  for (const box of findAll("[name=systems], [name=literature]", HTMLInputElement, form)) {
    if (box !== target && box.value === target.value && box.checked) box.click();
  }
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    const article = await call("POST", "/articles", readArticle());
    await leaveFor(`/articles/${article.id}`);
  });
});

rememberForm(form);
