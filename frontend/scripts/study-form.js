/** Starts a study and goes to its page. The server judges the values. */

import { ApiError, attempt, call, ROOT } from "./api.js";
import { data, find, findAll } from "./dom.js";

const TICKED = ["model", "objective", "optimizer"];
const SWEPT = ["population", "iterations", "bounds"];
const SHARED = ["preset", "start", "finish", "stagnation", "alpha", "seed"];

const form = find("#study-form", HTMLFormElement);

/** @param {string} name */
function valuesOf(name) {
  const texts = new FormData(form).getAll(name).map(String);
  const items = SWEPT.includes(name) ? texts.flatMap((text) => text.split(/[,;]/)) : texts;
  return items.map((item) => item.trim().replaceAll("−", "-")).filter(Boolean);
}

/** @param {string} text */
function readBounds(text) {
  const ends = text.split(/\s*to\s*/);
  if (ends.length !== 2) throw new ApiError(`Bounds: write “${text}” as in -5 to 20.`, 0);
  return ends;
}

function readStudy() {
  /** @type {Record<string, unknown>} */
  const compare = {};
  /** @type {Record<string, unknown>} */
  const fit = Object.fromEntries(
    SHARED.flatMap((name) => valuesOf(name).map((value) => [name, value])),
  );
  if (valuesOf("allow_unsound").length) fit.allow_unsound = true;
  for (const name of [...TICKED, ...SWEPT]) {
    const values = name === "bounds" ? valuesOf(name).map(readBounds) : valuesOf(name);
    if (values.length > 1) compare[name] = values;
    else if (values.length) fit[name] = values[0];
  }
  // A start and a finish need one of the papers' optimizers to belong to.
  if (compare.optimizer && !fit.preset && (fit.start || fit.finish)) {
    fit.optimizer = valuesOf("optimizer").find((name) => name !== "auto");
  }
  return {
    systems: valuesOf("systems"),
    compare,
    fit,
    repeats: Number(valuesOf("repeats")[0]),
    tolerance: Number(valuesOf("tolerance")[0]) / 100,
  };
}

function showRunCount() {
  const variants = [...TICKED, ...SWEPT].reduce((n, name) => n * (valuesOf(name).length || 1), 1);
  const runs = variants * valuesOf("systems").length * Number(valuesOf("repeats")[0] ?? 0);
  const most = Number(data(form, "mostRuns"));
  const excess = runs > most ? `; this server allows ${most}` : "";
  find("#run-count", HTMLElement).textContent = `${runs} run${runs === 1 ? "" : "s"}${excess}`;
}

form.querySelector("[data-tick-all]")?.addEventListener("click", () => {
  for (const box of findAll("[name=systems]", HTMLInputElement, form)) box.checked = true;
  showRunCount();
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    const study = await call("POST", "/studies", readStudy());
    location.assign(`${ROOT}/studies/${study.id}`);
  });
});

form.addEventListener("input", showRunCount);
// Going back in history restores the choices without an input event.
window.addEventListener("pageshow", showRunCount);
showRunCount();
