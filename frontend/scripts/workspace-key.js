/** Shows this workspace's key, and opens another workspace by its key. */

import { attempt, call, ROOT } from "./api.js";
import { copyField } from "./clipboard.js";
import { find } from "./dom.js";

const card = find("#key", HTMLElement);
const key = find("input", HTMLInputElement, card);
const show = find("#show-key", HTMLButtonElement);
const copy = find("#copy-key", HTMLButtonElement);
const other = find("#other-key", HTMLFormElement);

show.addEventListener("click", () =>
  attempt(card, async () => {
    key.value = (await call("POST", "/workspace/key")).key;
    find("#key-hidden", HTMLElement).hidden = true;
    find("#key-shown", HTMLElement).hidden = false;
    copy.focus();
  }),
);

copy.addEventListener("click", () => copyField(key, find("[role=status]", HTMLElement, card)));

other.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(other, async () => {
    await call("PUT", "/workspace/key", { key: find(".input", HTMLInputElement, other).value });
    location.assign(`${ROOT}/#systems`);
  });
});
