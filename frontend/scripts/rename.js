/** Names the job or the system that the page shows. */

import { attempt, call } from "./api.js";
import { data, find } from "./dom.js";

const dialog = find("#rename-dialog", HTMLDialogElement);
const form = find("form", HTMLFormElement, dialog);
const name = find("input", HTMLInputElement, form);

find("#rename", HTMLButtonElement).addEventListener("click", () => {
  form.reset();
  dialog.showModal();
  name.select();
});

form.addEventListener("submit", (event) => {
  if (event.submitter?.id === "keep-name") return;
  event.preventDefault();
  attempt(dialog, async () => {
    await call("PATCH", data(dialog, "path"), Object.fromEntries(new FormData(form)));
    location.reload();
  });
});
