/** Several files, or the data sets of one, become systems in one step. */

import { attempt, call, leaveFor, ROOT } from "./api.js";
import { find } from "./dom.js";
import { keepInHistory, recalled } from "./history-entry.js";
import { formOf, openImport, partsOf, SEVERAL } from "./import-session.js";

/**
 * @typedef {import("./import-session.js").Batch} Batch
 * @typedef {import("./import-session.js").Part} Part
 */

const form = find("#several", HTMLFormElement);
const add = find("#add", HTMLButtonElement);
const status = find("h2", HTMLElement, form);

/**
 * @param {number} number
 * @param {string} noun
 */
const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** @param {Batch} batch */
function chosenOf(batch) {
  return batch.flatMap((file) =>
    (file.parts ?? []).filter((part) => part.is_chosen).map((part) => ({ file, part })),
  );
}

/** @param {Batch} batch */
function showCounts(batch) {
  const parts = batch.flatMap((file) => file.parts ?? []);
  const open = parts.filter((part) => part.obstacle).length;
  const chosen = chosenOf(batch).length;
  const waiting = open ? `, and ${open} not yet` : "";
  status.textContent = `${counted(parts.length - open, "data set")} read${waiting}`;
  add.textContent = `Add ${counted(chosen, "system")}`;
  add.disabled = !chosen;
}

/**
 * @param {Batch} batch
 * @param {Batch[number]} file
 * @param {Part} part
 */
function rowOf(batch, file, part) {
  const row = document.importNode(find("#part", HTMLTemplateElement).content, true);
  const title = part.title || part.place;
  find("strong", HTMLElement, row).textContent = title;
  const details = [part.extent, part.title && part.place].filter(Boolean);
  find(".muted", HTMLElement, row).textContent = details.join(" · ");

  const tick = find("input", HTMLInputElement, row);
  Object.assign(tick, { checked: part.is_chosen, disabled: Boolean(part.obstacle) });
  tick.addEventListener("change", () => {
    part.is_chosen = tick.checked;
    keepInHistory({ batch });
    showCounts(batch);
  });

  const obstacle = find(".notice", HTMLElement, row);
  Object.assign(obstacle, { textContent: part.obstacle, hidden: !part.obstacle });
  const fold = find("details", HTMLDetailsElement, row);
  Object.assign(fold, { hidden: !part.notes.length, open: part.needs_a_look });
  find("summary", HTMLElement, row).textContent = part.needs_a_look
    ? "Please check"
    : counted(part.notes.length, "note");
  const items = part.notes.map((textContent) =>
    Object.assign(document.createElement("li"), { textContent }),
  );
  find(".bullets", HTMLElement, row).append(...items);

  const open = find("button", HTMLButtonElement, row);
  open.textContent = part.obstacle ? "Answer" : "Review";
  open.ariaLabel = `${open.textContent} ${title}`;
  open.addEventListener("click", () => {
    const answering = [batch.indexOf(file), file.parts?.indexOf(part)];
    const state = { ...history.state, batch, answering };
    const sender = { form: SEVERAL, address: ROOT + SEVERAL, state };
    openImport({ content: file.content, filename: file.filename, answers: part.answers, sender });
  });
  return row;
}

/**
 * The import page returns one data set with its answers.
 * @param {Batch} batch
 */
async function takeAnswers(batch) {
  const imported = recalled("imported");
  if (!imported) return;
  const [file, place] = recalled("answering");
  batch[file]?.parts?.splice(place, 1, ...(await partsOf(imported)));
  keepInHistory({ batch, imported: undefined });
}

/** @param {Batch} batch */
async function read(batch) {
  await takeAnswers(batch);
  for (const file of batch) {
    file.parts ??= await partsOf({ ...file, answers: {} });
    const rows = file.parts.map((part) => rowOf(batch, file, part));
    find("#parts", HTMLElement).append(...rows);
  }
  keepInHistory({ batch });
  showCounts(batch);
}

/** @param {Batch} batch */
async function save(batch) {
  const systems = [];
  for (const { file, part } of chosenOf(batch)) {
    systems.push(await call("POST", "/systems", formOf({ ...file, answers: part.answers })));
  }
  const ids = [...new Set(systems.filter(({ kind }) => kind === "tie-lines").map(({ id }) => id))];
  if (systems.length === 1) return leaveFor(`/systems/${systems[0].id}`);
  const query = new URLSearchParams(ids.map((id) => ["system", id]));
  return leaveFor(ids.length > 1 ? `/article?${query}` : "/#systems");
}

/** @type {Batch | undefined} */
const batch = recalled("batch");
form.hidden = !batch;
find("#nothing", HTMLElement).hidden = Boolean(batch);
if (batch) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(form, () => save(batch));
  });
  attempt(form, () => read(batch));
}
