/** What each control of the import page means for the answers, and its table as a spreadsheet. */

import { data, findAll } from "./dom.js";
import { plainNumber } from "./numbers.js";

/** @typedef {import("./import-session.js").Session["answers"]} Answers */

/**
 * Anything else stays text, for the server to refuse by name or to take as a formula.
 * @param {string} text
 */
function numberOrText(text) {
  return Number.isNaN(plainNumber(text)) ? text : plainNumber(text);
}

/**
 * @param {Answers} answers
 * @param {HTMLInputElement | HTMLSelectElement} control
 */
export function record(answers, control) {
  const { answer, role, use, row, column, component, constant, weighs } = control.dataset;
  const text = control.value.trim();
  if (answer) setAnswer(answers, answer, text);
  else if (weighs) answers.molar_masses = { ...answers.molar_masses, [weighs]: text || undefined };
  else if (role) answers.columns = { ...answers.columns, [role]: JSON.parse(text) };
  else if (row) setCell(answers, plainNumber(row), plainNumber(column ?? ""), control.value);
  else if (use && control instanceof HTMLInputElement) {
    const others = (answers.skipped_rows ?? []).filter((number) => number !== Number(use));
    answers.skipped_rows = control.checked ? others : [...others, Number(use)];
  } else if (constant) setConstant(answers, plainNumber(component ?? ""), constant, text);
}

/**
 * @param {Answers} answers
 * @param {number} index
 * @param {string} constant
 * @param {string} text
 */
function setConstant(answers, index, constant, text) {
  const value = constant === "name" || constant === "cas" ? text : numberOrText(text);
  // Another name is another substance, and so is another CAS number for what was looked up by it.
  const followers = { name: ":not([data-constant=name])", cas: "[data-suggested]" }[constant];
  const selector = `[data-component="${index}"][data-constant]${followers}`;
  for (const field of followers ? findAll(selector, HTMLInputElement) : []) {
    field.value = field.placeholder = "";
    setConstants(answers, index, { [data(field, "constant")]: undefined });
  }
  setConstants(answers, index, { [constant]: text ? value : undefined });
}

/**
 * The name on the page, typed or read.
 * @param {number} index
 */
function nameOf(index) {
  const [field] = findAll(`[data-component="${index}"][data-constant=name]`, HTMLInputElement);
  return field?.value.trim() || field?.placeholder || undefined;
}

/**
 * Constants that came with a stored system belong to the names that they are first shown under.
 * @param {Answers} answers
 */
export function bindConstants(answers) {
  for (const [index, component] of (answers.components ?? []).entries()) {
    component.given_for ??= nameOf(index);
  }
}

/**
 * @param {Answers} answers
 * @param {string} name
 * @param {string} text
 */
function setAnswer(answers, name, text) {
  // Each kind of data has its own roles for columns.
  if (name === "kind") delete answers.columns;
  if (!text) delete answers[name];
  else if (name === "temperature") answers[name] = numberOrText(text);
  else if (name === "percent") answers[name] = text === "true";
  else answers[name] = text;
}

/**
 * @param {Answers} answers
 * @param {number} row
 * @param {number} column
 * @param {string} text
 */
function setCell(answers, row, column, text) {
  const others = (answers.edits ?? []).filter((edit) => edit.row !== row || edit.column !== column);
  answers.edits = [...others, { row, column, text }];
}

/**
 * They carry the name that they are `given_for`, and the server drops them under any other.
 * @param {Answers} answers
 * @param {number} index
 * @param {Record<string, unknown>} constants
 */
export function setConstants(answers, index, constants) {
  const shown = findAll(".component", HTMLFieldSetElement).length;
  const components = resize(answers, Math.max(shown, index + 1));
  const [before, owner] = [components[index], constants.given_for ?? nameOf(index)];
  const kept = (before?.given_for ?? owner) === owner ? before : { name: before?.name };
  components[index] = { ...kept, ...constants, given_for: owner };
}

/**
 * @param {Answers} answers
 * @param {number} count
 */
export function resize(answers, count) {
  answers.components = Array.from({ length: count }, (_, k) => answers.components?.[k] ?? {});
  return answers.components;
}

/**
 * Its columns are left unused.
 * @param {Answers} answers
 * @param {number} index
 */
export function removeLastComponent(answers, index) {
  resize(answers, index);
  for (const select of findAll("[data-role]", HTMLSelectElement)) {
    if (JSON.parse(select.value).component !== index) continue;
    answers.columns = { ...answers.columns, [data(select, "role")]: { kind: "ignore" } };
  }
}

/**
 * The answers of an empty table: every component in phase I, then in phase II.
 * @param {number} count
 */
export function emptyTable(count) {
  /** @type {Answers} */
  const answers = { header_rows: [] };
  const roles = ["I", "II"].flatMap((phase) =>
    resize(answers, count).map((_, component) => ({ kind: "fraction", phase, component })),
  );
  answers.columns = Object.fromEntries(roles.map((role, k) => [k + 1, role]));
  return answers;
}

/** @type {Record<string, number>} */
const STEPS = { ArrowUp: -1, ArrowDown: 1, Enter: 1 };

/** @param {EventTarget | null} target */
function cellOf(target) {
  return target instanceof HTMLInputElement && target.dataset.row ? target : undefined;
}

/** @param {KeyboardEvent} event */
export function moveBetweenRows(event) {
  const cell = cellOf(event.target);
  const step = STEPS[event.key];
  if (!cell || !step) return;
  event.preventDefault();
  const column = findAll(`[data-column="${data(cell, "column")}"]`, HTMLInputElement);
  const next = column[column.indexOf(cell) + step];
  next?.focus();
  next?.select();
}

/**
 * @param {ClipboardEvent} event
 * @param {Answers} answers
 * @returns {boolean} Whether several cells were pasted.
 */
export function pasteBlock(event, answers) {
  const cell = cellOf(event.target);
  const lines = (event.clipboardData?.getData("text") ?? "").trimEnd().split(/\r\n?|\n/);
  const block = lines.map((line) => line.split("\t"));
  if (!cell || block.flat().length < 2) return false;
  event.preventDefault();
  const [row, column] = [Number(data(cell, "row")), Number(data(cell, "column"))];
  for (const [down, texts] of block.entries()) {
    for (const [right, text] of texts.entries()) setCell(answers, row + down, column + right, text);
  }
  cell.value = block[0]?.[0] ?? "";
  return true;
}
