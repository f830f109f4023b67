/** On a system's page: what was published, and the joint fit with the ticked sets. */

import { ApiError, attempt, call, leaveFor, ROOT } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { rememberForm } from "./form-memory.js";
import { fetchHtml, swap } from "./swap.js";

const card = find("#published", HTMLElement);
const sets = find("#published-sets", HTMLElement, card);
const path = `/systems/${data(card, "system")}/published`;

function boxes() {
  return findAll("[type=checkbox]", HTMLInputElement, sets);
}

function ticked() {
  return boxes().flatMap((box) => (box.checked ? [box.value] : []));
}

function count() {
  const { length } = ticked();
  for (const counter of findAll("#published-count", HTMLElement, sets)) {
    counter.textContent = `${length} ${length === 1 ? "set" : "sets"} ticked`;
  }
}

card.addEventListener("change", count);

card.addEventListener("submit", (event) => {
  event.preventDefault();
  const isFit = event.submitter?.getAttribute("value") !== "options";
  attempt(find("form", HTMLFormElement, card), async () => {
    if (!ticked().length) throw new ApiError("Tick at least one data set.", 422);
    /** @type {{systems: string[]}} */
    const { systems } = await call("POST", path, { sets: ticked() });
    if (!isFit) await leaveFor(`/joint?aim=simulation&with=${systems.join("&with=")}`);
    const fit = await call("POST", "/joint-fits", { systems, aim: "simulation" });
    await leaveFor(`/joint-fits/${fit.id}`);
  });
});

/** @param {string} html */
async function show(html) {
  swap(sets, html);
  for (const form of findAll("form", HTMLFormElement, sets)) await rememberForm(form);
  count();
}

fetchHtml(ROOT + path).then(show, (error) => {
  if (!(error instanceof ApiError)) throw error;
  sets.textContent = error.message;
});
