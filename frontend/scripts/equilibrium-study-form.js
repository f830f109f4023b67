/** Starts a study on equilibrium problems. The server judges the values. */

import { ApiError, attempt, call, ROOT, send } from "./api.js";
import { data, find, findAll } from "./dom.js";

const form = find("#study-form", HTMLFormElement);
const chooser = find("#problem-file", HTMLInputElement);

/** @param {string} name */
function texts(name) {
  return new FormData(form).getAll(name).map((value) => String(value).trim());
}

/** @param {string} name */
function items(name) {
  return texts(name).flatMap((text) => text.split(/\s*[,;]\s*/).filter(Boolean));
}

function readControls() {
  const pairs = items("controls").map((item) => item.split(/\s*=\s*/));
  if (pairs.some((pair) => pair.length !== 2))
    throw new ApiError("Controls: give names and values, as in c1=2, w=0.7.", 0);
  const controls = Object.fromEntries(pairs);
  if (Object.keys(controls).length < pairs.length)
    throw new ApiError("Controls: a name is given twice.", 0);
  return controls;
}

function readStudy() {
  for (const [name, noun] of [
    ["problems", "problem"],
    ["optimizer", "optimizer"],
    ["finish", "finish, or “none”"],
  ]) {
    if (!texts(String(name)).length) throw new ApiError(`Tick at least one ${noun}.`, 0);
  }
  const options = {
    optimizer: texts("optimizer"),
    finish: texts("finish"),
    iterations: items("iterations"),
    stagnation: items("stagnation").map((item) => (item.toLowerCase() === "never" ? null : item)),
    repeats: texts("repeats")[0],
    seed: texts("seed")[0],
    population: texts("population")[0] || null,
    controls: readControls(),
  };
  return { problems: texts("problems").map((text) => JSON.parse(text)), options };
}

/** @param {File} file */
async function addProblems(file) {
  const body = new FormData();
  body.set("file", file);
  const answer = await send(`${ROOT}/equilibrium_study/file`, { method: "POST", body }).catch(
    (error) => {
      throw error instanceof ApiError ? new ApiError(`${file.name}: ${error.message}`, 0) : error;
    },
  );
  find("#problems legend", HTMLElement).insertAdjacentHTML("afterend", await answer.text());
  const seen = new Set();
  for (const box of findAll("[name=problems]", HTMLInputElement, form)) {
    if (seen.has(box.value)) box.closest("label")?.remove();
    seen.add(box.value);
  }
}

find("#open-file", HTMLButtonElement).addEventListener("click", () => chooser.click());

chooser.addEventListener("change", () => {
  const files = [...(chooser.files ?? [])];
  chooser.value = "";
  attempt(form, async () => {
    for (const file of files.reverse()) await addProblems(file);
  });
});

find("#paper", HTMLButtonElement).addEventListener("click", () => {
  const design = { population: "", controls: "", ...JSON.parse(data(form, "paper")) };
  for (const [name, value] of Object.entries(design)) {
    const values = [value].flat().map((each) => String(each ?? "never"));
    for (const input of findAll(`[name=${name}]`, HTMLInputElement, form)) {
      if (input.type === "checkbox") input.checked = values.includes(input.value);
      else input.value = values.join(", ");
    }
  }
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    const job = await call("POST", "/equilibrium-studies", readStudy());
    location.assign(`${ROOT}/equilibrium-studies/${job.id}`);
  });
});
