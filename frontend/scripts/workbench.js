/** The workbench: every change goes to the server, and the diagram and verdict follow. */

import { ApiError, attempt, leaveFor, ROOT, sendWhenReady } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { settleNumbers } from "./numbers.js";
import { setTraces } from "./plots.js";
import { showRefusal, withdrawRefusal } from "./refusals.js";
import { swap } from "./swap.js";
import {
  convertStreams,
  field,
  followSlider,
  form,
  listed,
  parameterFields,
  recall,
  remember,
  setStream,
  texts,
  tidy,
} from "./workbench-fields.js";

const plot = find(".plot", HTMLElement, form);
const waiting = find("#waiting", HTMLElement);
const refusal = find("#refusal", HTMLElement);
const outcome = find("#outcome", HTMLElement);

let changes = 0;
let isAsking = false;
let hearsMarks = false;

/**
 * @param {string} action
 * @param {() => Record<string, string>} body
 */
async function post(action, body) {
  const address = `${ROOT}/fits/${data(form, "fit")}/workbench/${action}`;
  const response = await sendWhenReady(address, waiting, () => ({
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body()),
  }));
  return response.json();
}

/** One question at a time, so answers cannot overtake each other; the last is for the last change. */
async function update() {
  changes += 1;
  tidy();
  if (isAsking) return;
  isAsking = true;
  form.dataset.state = "asking";
  try {
    for (let asked = -1; asked !== changes; ) {
      asked = changes;
      await ask(() => asked === changes);
    }
  } finally {
    isAsking = false;
    form.dataset.state = "settled";
    remember();
  }
}

/** @param {() => boolean} isCurrent */
async function ask(isCurrent) {
  try {
    const answer = await post("trial", texts);
    // During a drag the diagram keeps moving, but a table for what is no longer typed is dropped.
    if (isCurrent()) showOutcome(answer.outcome, answer.refusal);
    swap(find("#trial-verdict", HTMLElement), answer.verdict);
    find("#extrapolated", HTMLElement).hidden = !answer.extrapolated;
    form.classList.remove("outdated");
    await setTraces(plot, answer.traces);
    hearMarks();
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    if (!isCurrent()) return;
    waiting.textContent = "The diagram and the verdict are those of the last usable values.";
    form.classList.add("outdated");
    showOutcome("", error.message);
  }
}

/**
 * @param {string} html
 * @param {string} cause
 */
function showOutcome(html, cause) {
  swap(outcome, html);
  if (cause) showRefusal(refusal, { message: cause });
  else withdrawRefusal(refusal);
  const deviations = outcome.querySelector("[data-deviations]")?.getAttribute("data-deviations");
  const values = deviations?.split(" ") ?? [];
  for (const [row, cell] of findAll(".deviation", HTMLElement, form).entries()) {
    cell.textContent = values[row] ?? "";
  }
}

function hearMarks() {
  if (hearsMarks || !("on" in plot)) return;
  hearsMarks = true;
  /** @type {Plotly.PlotlyHTMLElement} */ (plot).on("plotly_click", ({ points }) => {
    const number = points[0]?.customdata;
    if (typeof number === "number") field(`use${number}`).click();
  });
}

/** @param {HTMLElement} button */
function take(button) {
  const fields = find("template", HTMLTemplateElement, button.parentElement ?? form);
  swap(parameterFields, document.importNode(fields.content, true));
  const tab = find("[name=tool][value=parameters]", HTMLInputElement);
  if (!tab.checked) tab.focus();
  tab.checked = true;
  swap(outcome, "");
  update();
}

/** @param {HTMLElement} button */
function keep(button) {
  const search = button.dataset.search ?? "";
  attempt(find("#keep", HTMLElement), async () => {
    const fit = await post(data(button, "action"), () => ({ ...texts(), search }));
    remember();
    await leaveFor(`/fits/${fit.id}`);
  });
}

/**
 * The composition under the pointer. Plotly reports clicks only on drawn points.
 * @param {MouseEvent} event
 * @param {number[]} corners The components at the top, left and right.
 * @returns {number[] | null} Mole fractions, or null outside the triangle.
 */
function compositionAt(event, corners) {
  const box = plot.querySelector(".ternary .plotbg path")?.getBoundingClientRect();
  if (!box) return null;
  const top = (box.bottom - event.clientY) / box.height;
  const right = (event.clientX - box.left) / box.width - top / 2;
  const shares = [top, 1 - top - right, right];
  if (shares.some((share) => share < 0)) return null;
  // A zoomed triangle starts above zero on each axis.
  const { aaxis, baxis, caxis } = /** @type {any} */ (plot).layout.ternary;
  const least = [aaxis, baxis, caxis].map((axis) => Number(axis.min ?? 0));
  const span = least.reduce((rest, start) => rest - start, 1);
  const fractions = shares.map((share, side) => (least[side] ?? 0) + span * share);
  return corners.map((_, component) => fractions[corners.indexOf(component)] ?? 0);
}

/**
 * A number in doubt cannot be converted, so it holds the basis as it was.
 * @param {HTMLSelectElement} choice
 */
async function changeBasis(choice) {
  form.dataset.state = "asking";
  if (await settleNumbers(form)) convertStreams();
  else choice.selectedIndex = 1 - choice.selectedIndex;
  update();
}

form.addEventListener("input", ({ target }) => {
  if (target instanceof HTMLInputElement && target.type === "range") followSlider(target);
  if (target instanceof HTMLInputElement && target.name === "tool") showOutcome("", "");
  if (target instanceof HTMLSelectElement && target.name === "basis") changeBasis(target);
  else update();
});

form.addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLElement && target.dataset.action)) return;
  if (target.dataset.action === "take") take(target);
  else keep(target);
});

form.addEventListener("change", remember);
form.addEventListener("submit", (event) => event.preventDefault());

plot.addEventListener("click", (event) => {
  const feed = texts().tool === "feed" && compositionAt(event, listed("corners"));
  if (!feed) return;
  setStream("feed", feed);
  update();
});

for (const tool of findAll("[name=tool]", HTMLInputElement, form)) {
  if (location.hash === `#${tool.value}`) tool.checked = true;
}
recall();
update();
