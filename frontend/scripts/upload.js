/** Turns a chosen or dropped file, or an example, into a system, or takes it to be imported. */

import { ApiError, attempt, call, leaveFor, ROOT, send } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { watchDropZone } from "./drop-zone.js";
import { openImport } from "./import-session.js";

const form = find("#upload", HTMLFormElement);
const examples = find("#examples", HTMLElement);

/** @param {{id: string}} system */
function open(system) {
  return leaveFor(`/systems/${system.id}`);
}

/** @param {Iterable<File>} files */
function upload([file, ...others]) {
  if (!file) return;
  attempt(form, async () => {
    if (others.length) throw new ApiError("Drop one file at a time: each is one system.", 0);
    const fields = new FormData();
    fields.set("file", file);
    const needed = await send(`${ROOT}/import/needed`, { method: "POST", body: fields });
    if (await needed.json()) {
      openImport({ content: await file.arrayBuffer(), filename: file.name, answers: {} });
    } else await open(await call("POST", "/systems", fields));
  });
}

watchDropZone(form, upload);

for (const button of findAll("[data-example]", HTMLButtonElement, examples)) {
  button.addEventListener("click", () =>
    attempt(examples, async () => open(await call("POST", `/examples/${data(button, "example")}`))),
  );
}
