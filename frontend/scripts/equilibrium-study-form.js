/** Starts a study on equilibrium problems. The server judges the values. */

import { ApiError, attempt, call, leaveFor, ROOT } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { rememberForm } from "./form-memory.js";
import { fillOptions, optionFields, readOptions } from "./option-fields.js";
import { countVariants, describeRuns, repeatsIn } from "./run-count.js";
import { fetchHtml, parse } from "./swap.js";

const form = find("#study-form", HTMLFormElement);
const chooser = find("#problem-file", HTMLInputElement);

function readStudy() {
  const problems = new FormData(form).getAll("problems").map((text) => JSON.parse(String(text)));
  const options = readOptions(form);
  for (const [ticked, noun] of [
    [problems, "problem"],
    [options.optimizer, "optimizer"],
    [options.finish, "finish, or “none”"],
  ]) {
    if (!ticked.length) throw new ApiError(`Tick at least one ${noun}.`, 0);
  }
  return { problems, options };
}

/** A stable feed, or a trivial minimum, turns out to need none. */
function showRunCount() {
  const fields = optionFields(form);
  const { text } = describeRuns({
    problem: new FormData(form).getAll("problems").length,
    minimisation: 2,
    variant: countVariants(
      fields.filter(({ dataset }) => /^(ticks|list)$/.test(`${dataset.kind}`)),
    ),
    repeat: repeatsIn(form),
  });
  find("#run-count", HTMLElement).textContent = `Up to ${text}`;
}

/** @param {File} file */
async function addProblems(file) {
  const body = new FormData();
  body.set("file", file);
  const html = await fetchHtml(`${ROOT}/equilibrium_study/file`, { method: "POST", body }).catch(
    (error) => {
      throw error instanceof ApiError ? new ApiError(`${file.name}: ${error.message}`, 0) : error;
    },
  );
  find("#problems legend", HTMLElement).after(parse(html));
  const seen = new Set();
  for (const box of findAll("[name=problems]", HTMLInputElement, form)) {
    if (seen.has(box.value)) box.closest("label")?.remove();
    seen.add(box.value);
  }
  showRunCount();
}

find("#open-file", HTMLButtonElement).addEventListener("click", () => chooser.click());

chooser.addEventListener("change", () => {
  const files = [...(chooser.files ?? [])];
  chooser.value = "";
  attempt(form, async () => {
    for (const file of files.reverse()) await addProblems(file);
  });
});

find("#published", HTMLButtonElement).addEventListener("click", () => {
  const fields = optionFields(form).filter(({ name }) => name !== "seed");
  fillOptions(fields, JSON.parse(data(form, "published")));
  showRunCount();
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    const job = await call("POST", "/equilibrium-studies", readStudy());
    await leaveFor(`/equilibrium-studies/${job.id}`);
  });
});

form.addEventListener("input", showRunCount);
showRunCount();
rememberForm(form);
