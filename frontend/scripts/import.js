/** The import page: sends the file with the answers so far, and shows how it is read. */

import { attempt, call, leaveFor, ROOT } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { rememberForm } from "./form-memory.js";
import {
  bindConstants,
  emptyTable,
  moveBetweenRows,
  pasteBlock,
  record,
  removeLastComponent,
  resize,
  setConstants,
} from "./import-answers.js";
import { turnTo } from "./import-parts.js";
import {
  formOf,
  handOver,
  keep,
  keptSession,
  openBatch,
  openImport,
  SEVERAL,
} from "./import-session.js";
import { numberOf, settleNumbers } from "./numbers.js";
import { watchPlots } from "./plots.js";
import { fetchHtml, Region } from "./swap.js";
import { watchSwitches } from "./switches.js";

/** @typedef {import("./import-session.js").Session} Session */

const TYPING_PAUSE_MS = 500;

const part = find("#import", HTMLElement);
const reading = find("#reading", HTMLElement);
const region = new Region(reading, find("[role=alert]", HTMLElement, part));
// Empty lets the server choose.
let page = "";
let timer = 0;

/**
 * @param {Session} session
 * @returns {Promise<boolean>} Whether the page now shows the latest answers.
 */
async function refresh(session) {
  const form = formOf(session);
  form.set("page", page);
  const preview = document.getElementById("preview");
  const ask = () => fetchHtml(`${ROOT}/import/reading`, { method: "POST", body: form });
  if (!(await region.load(ask))) return false;
  page = find("[data-page]", HTMLSelectElement).value;
  bindConstants(session.answers);
  if (session.sender || session.original) find("#take-all", HTMLElement).hidden = true;
  if (session.sender?.form === SEVERAL && !data(find("#status", HTMLElement), "form")) {
    for (const button of findAll("[data-action=save]", HTMLElement)) {
      button.textContent = "Return to the list";
    }
  }
  const newPreview = find("#preview", HTMLElement);
  if (newPreview !== preview) {
    watchSwitches(newPreview);
    watchPlots(newPreview);
  }
  return true;
}

/**
 * @param {Session} session
 * @param {number} [delay]
 */
function changed(session, delay = 0) {
  region.outdate();
  reading.ariaBusy = "true";
  keep(session);
  clearTimeout(timer);
  timer = window.setTimeout(() => refresh(session), delay);
}

/** @param {Session} session */
async function save(session) {
  if (!(await settleNumbers(reading))) return;
  clearTimeout(timer);
  if (!(await refresh(session))) return;
  const status = find("#status", HTMLElement);
  if (data(status, "ready") === "no") {
    find("#findings", HTMLElement).focus();
    return;
  }
  if (data(status, "form")) return handOver(session, data(status, "form"));
  if (session.sender?.form === SEVERAL) return handOver(session, SEVERAL);
  const system = await call("POST", "/systems", formOf(session));
  await leaveFor(`/systems/${system.id}`);
}

/**
 * @param {Session} session
 * @param {HTMLButtonElement} button
 */
function press(session, button) {
  const { answers } = session;
  const components = findAll(".component", HTMLFieldSetElement).length;
  const columns = findAll("[data-role]", HTMLSelectElement).length;
  const action = data(button, "action");
  if (action === "save") return attempt(part, () => save(session));
  if (action === "take-all") {
    return openBatch([{ content: session.content, filename: session.filename }]);
  }
  if (action === "add-component") resize(answers, components + 1);
  if (action === "remove-component") removeLastComponent(answers, components - 1);
  if (action === "add-column") {
    answers.columns = { ...answers.columns, [columns + 1]: { kind: "ignore" } };
  }
  if (action === "agree" || action === "retract") {
    const about = JSON.parse(data(button, "about"));
    const others = (answers.confirmed ?? []).filter((each) => !about.includes(each));
    answers.confirmed = action === "agree" ? [...others, ...about] : others;
  }
  if (action === "confirm") {
    setConstants(answers, Number(data(button, "component")), JSON.parse(data(button, "constants")));
  }
  return changed(session);
}

/**
 * @param {Session} session
 * @param {"sheet" | "dataset"} name
 * @param {HTMLInputElement | HTMLSelectElement} choice
 */
function turn(session, name, choice) {
  const shown = find("#status", HTMLElement).dataset;
  turnTo(session, name, choice.value, shown);
  shown.dataset = page = "";
  // Until the server has redrawn them, these are the controls of the part that was left.
  for (const old of findAll("#cells, .halves, #conditions .field", HTMLElement, reading)) {
    old.inert = !old.contains(choice) && !old.querySelector("#answer-sheet");
  }
}

/** @param {Session} session */
function review(session) {
  part.hidden = false;
  reading.addEventListener("input", ({ target }) => {
    if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement)) return;
    if (target.closest("#preview")) return;
    const { answer } = target.dataset;
    if (target.hasAttribute("data-page")) page = target.value;
    else if (answer === "sheet" || answer === "dataset") turn(session, answer, target);
    else record(session.answers, target);
    changed(session, target.type === "text" ? TYPING_PAUSE_MS : 0);
  });
  reading.addEventListener("click", (event) => {
    const { target } = event;
    if (target instanceof HTMLButtonElement && target.dataset.action) press(session, target);
    // Following the link would make a history entry without the file.
    if (target instanceof HTMLAnchorElement && target.hash) {
      event.preventDefault();
      find(target.hash, HTMLElement).focus();
    }
  });
  reading.addEventListener("keydown", moveBetweenRows);
  reading.addEventListener("paste", (event) => {
    if (pasteBlock(event, session.answers)) changed(session);
  });
  window.addEventListener("hashchange", () => keep(session));
  changed(session);
}

function offerBeginnings() {
  find("#beginnings", HTMLElement).hidden = false;
  find("#paste", HTMLFormElement).addEventListener("submit", async (event) => {
    event.preventDefault();
    const content = await new Blob([find("#pasted", HTMLTextAreaElement).value]).arrayBuffer();
    openImport({ content, filename: "pasted table.txt", answers: {} });
  });
  find("#type", HTMLFormElement).addEventListener("submit", (event) => {
    event.preventDefault();
    const answers = emptyTable(numberOf(find("#component-count", HTMLSelectElement)));
    openImport({ content: new ArrayBuffer(0), filename: "typed table", answers });
  });
  for (const form of findAll("#beginnings form", HTMLFormElement)) rememberForm(form);
  find(location.search === "?type" ? "#component-count" : "#pasted", HTMLElement).autofocus = true;
}

const session = keptSession();
if (session) review(session);
else offerBeginnings();

// Going back to the paste form changes not even the address.
const { pathname } = location;
window.addEventListener("popstate", () => {
  if (location.pathname === pathname && location.hash !== "#main") location.reload();
});
