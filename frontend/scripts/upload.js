/** Turns a chosen or dropped file, or an example, into a system, or takes files to be imported. */

import { ApiError, attempt, call, leaveFor, ROOT, send } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { watchDropZone } from "./drop-zone.js";
import { openBatch, openImport, partsOf } from "./import-session.js";

const form = find("#upload", HTMLFormElement);
const examples = find("#examples", HTMLElement);

/** @param {{id: string}} system */
function open(system) {
  return leaveFor(`/systems/${system.id}`);
}

/** @param {File} file */
async function sourceOf(file) {
  const content = await file.arrayBuffer().catch(() => {
    throw new ApiError(`${file.name} cannot be opened. If it is a folder, drop its files.`, 0);
  });
  return { content, filename: file.name };
}

/** @param {File} file */
async function uploadOne(file) {
  const fields = new FormData();
  fields.set("file", file);
  const needed = await send(`${ROOT}/import/needed`, { method: "POST", body: fields });
  if (!(await needed.json())) return open(await call("POST", "/systems", fields));
  const source = await sourceOf(file);
  // A ThermoML record is one article, whose systems belong together.
  const parts = /\.(xml|json)$/i.test(file.name) ? await partsOf({ ...source, answers: {} }) : [];
  if (parts.filter((part) => part.is_chosen).length > 1) openBatch([{ ...source, parts }]);
  else openImport({ ...source, answers: {} });
}

/** @param {File[]} files */
function upload(files) {
  const [file, second] = files;
  attempt(form, async () => {
    if (second) openBatch(await Promise.all(files.map(sourceOf)));
    else if (file) await uploadOne(file);
  });
}

watchDropZone(form, upload);

for (const button of findAll("[data-example]", HTMLButtonElement, examples)) {
  button.addEventListener("click", () =>
    attempt(examples, async () => open(await call("POST", `/examples/${data(button, "example")}`))),
  );
}
