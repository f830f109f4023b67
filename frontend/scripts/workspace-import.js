/** Adds an exported workspace to this one. */

import { attempt, call, ROOT } from "./api.js";
import { find } from "./dom.js";

const card = find("#import", HTMLElement);
const chooser = find("[type=file]", HTMLInputElement, card);

find("button", HTMLButtonElement, card).addEventListener("click", () => chooser.click());

chooser.addEventListener("change", () => {
  const [file] = chooser.files ?? [];
  if (!file) return;
  const fields = new FormData();
  fields.set("file", file);
  chooser.value = "";
  attempt(card, async () => {
    await call("POST", "/workspace/import", fields);
    location.assign(`${ROOT}/#systems`);
  });
});
