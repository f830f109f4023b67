/** The density form: adding and removing files, and starting the fit. */

import { ApiError, attempt, call, leaveFor, ROOT, send, showFailure } from "./api.js";
import { form } from "./density-options.js";
import { passOn, read, reading, sourceOf, typedConstants } from "./density-reading.js";
import { addSources, keep, session } from "./density-session.js";
import { data, find, findAll } from "./dom.js";
import { watchDropZone } from "./drop-zone.js";
import { openImport } from "./import-session.js";
import { settleNumbers } from "./numbers.js";
import { readOptions } from "./option-fields.js";

const upload = find("#upload", HTMLElement);
const status = find("[role=status]", HTMLElement, upload);
const alert = find("[role=alert]", HTMLElement, upload);
const example = find("#example", HTMLButtonElement);

/**
 * Not an `attempt`, which would drop a change that comes while it runs.
 * @param {() => void} [undo] Called if the server refuses the files as a whole.
 */
async function update(undo) {
  status.textContent = "Reading…";
  alert.hidden = find("[role=alert]", HTMLElement, form).hidden = true;
  try {
    await read();
  } catch (error) {
    showFailure(alert, error);
    undo?.();
    alert.scrollIntoView({ block: "nearest" });
  }
  status.textContent = "";
}

/**
 * A corrected file starts without answers: they were given for other cells.
 * @param {File[]} files
 */
async function add(files) {
  const added = await Promise.all(
    files.map(async (file) => ({
      filename: file.name,
      content: await file.arrayBuffer(),
      answers: {},
    })),
  );
  const before = session.sources;
  addSources(added);
  await update(() => {
    session.sources = before;
    keep();
  });
  findAll("[data-obstacle]", HTMLElement, reading)[0]?.focus();
}

/** @param {import("./import-session.js").Session} source */
function settle(source) {
  const sender = { form: "/density", address: location.pathname, state: { density: session } };
  openImport({ ...source, answers: { ...source.answers, kind: "densities" }, sender });
}

/** @param {HTMLButtonElement} button */
function remove(button) {
  const source = sourceOf(button);
  if (source) session.sources = session.sources.filter((each) => each !== source);
  else session.earlier = "";
  // The others' places have changed, so their rows must not be used before they are redrawn.
  for (const row of findAll(".source", HTMLElement, reading)) row.inert = true;
}

watchDropZone(upload, add);

example.addEventListener("click", () =>
  attempt(upload, async () => {
    const content = await (await send(`${ROOT}/density/example`)).blob();
    await add([new File([content], data(example, "name"))]);
  }),
);

reading.addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLButtonElement)) return;
  const source = sourceOf(target);
  if (source && "open" in target.dataset) return settle(source);
  if (target.dataset.remove) remove(target);
  else if (source)
    for (const [other, answers] of passOn(source)) Object.assign(other.answers, answers);
  update();
});

reading.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLSelectElement) update();
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    if (!(await settleNumbers(reading))) return;
    const measured = await read();
    if (!measured) {
      const [obstacle] = findAll("[data-obstacle]", HTMLElement, reading);
      throw new ApiError(`This must be settled first. ${obstacle?.textContent ?? ""}`, 0);
    }
    const { compare, ...chosen } = readOptions(form);
    const options = { ...chosen, constants: typedConstants() };
    const job = await call("POST", "/densities", { data: measured, options, compare });
    await leaveFor(`/densities/${job.id}`);
  });
});

if (session.earlier || session.sources.length) update();
