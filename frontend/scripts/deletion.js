/** Deletes what the page shows, once the user has confirmed. */

import { attempt, call, ROOT } from "./api.js";
import { data, find } from "./dom.js";

const dialog = find("#delete-dialog", HTMLDialogElement);

find("#delete", HTMLButtonElement).addEventListener("click", () => dialog.showModal());

find("#confirm-delete", HTMLButtonElement).addEventListener("click", () =>
  attempt(dialog, async () => {
    await call("DELETE", data(dialog, "path"));
    location.replace(ROOT + data(dialog, "then"));
  }),
);
