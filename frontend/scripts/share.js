/** Makes, copies and revokes a result's read-only link. */

import { attempt, call } from "./api.js";
import { copyField } from "./clipboard.js";
import { data, find } from "./dom.js";

const card = find("#share", HTMLElement);
const link = find("#share-link", HTMLInputElement);
const status = find("[role=status]", HTMLElement, card);
const create = find("#create-link", HTMLButtonElement);
const copy = find("#copy-link", HTMLButtonElement);
const path = `${data(card, "job")}/share`;

/**
 * @param {string} url Empty when there is no link.
 * @param {string} message
 */
function show(url, message) {
  link.value = url;
  status.textContent = message;
  find("#shared", HTMLElement).hidden = !url;
  find("#unshared", HTMLElement).hidden = Boolean(url);
  (url ? copy : create).focus();
}

create.addEventListener("click", () =>
  attempt(card, async () => show((await call("POST", path)).url, "The link is ready.")),
);

find("#revoke-link", HTMLButtonElement).addEventListener("click", () =>
  attempt(card, async () => {
    await call("DELETE", path);
    show("", "Revoked. The old link no longer works.");
  }),
);

copy.addEventListener("click", () => copyField(link, status));
