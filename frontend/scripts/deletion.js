/** Deletes once the user has seen what goes with it, and has confirmed. */

import { ApiError, attempt, call, ROOT, showFailure } from "./api.js";
import { data, find } from "./dom.js";
import { fetchHtml, parse } from "./swap.js";

/**
 * @param {string} collection As in the API's addresses.
 * @param {string[]} ids
 * @param {HTMLElement} alert Shows why the question could not be put.
 * @param {() => void} leave Loads the page that follows the deletion.
 */
export async function offerDeletion(collection, ids, alert, leave) {
  const body = JSON.stringify({ collection, ids });
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body };
  alert.hidden = true;
  const html = await fetchHtml(`${ROOT}/deletion`, request).catch((error) => {
    showFailure(alert, error);
  });
  // A double click asks twice.
  if (!html || document.querySelector("#delete-dialog")) return;
  const dialog = find("dialog", HTMLDialogElement, parse(html));
  find("main", HTMLElement).append(dialog);
  dialog.addEventListener("close", () => dialog.remove());
  find("#confirm-delete", HTMLButtonElement, dialog).addEventListener("click", () =>
    attempt(dialog, async () => {
      for (const id of ids) {
        // Keep it, pressed while many are deleted, keeps the rest.
        if (!dialog.open) return location.reload();
        await call("DELETE", `/${collection}/${id}`).catch((error) => {
          if (!(error instanceof ApiError && error.status === 404)) throw error;
        });
      }
      leave();
      await new Promise(() => {});
    }),
  );
  dialog.showModal();
}

// Buttons that name one path, such as `deletion` in lists/widgets.html.
document.addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLButtonElement && target.dataset.deletes)) return;
  const [, collection = "", id = ""] = data(target, "deletes").split("/");
  const alert = find(".failure", HTMLElement, target.closest("div:has(> .failure)") ?? document);
  const { then } = target.dataset;
  offerDeletion(collection, [id], alert, () =>
    then ? location.replace(ROOT + then) : location.reload(),
  );
});
