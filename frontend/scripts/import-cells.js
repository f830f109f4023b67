/** The table of the import page as a spreadsheet: moving between rows, and pasting a block. */

import { data, findAll } from "./dom.js";
import { setCell } from "./import-answers.js";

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
 * @param {import("./import-answers.js").Answers} answers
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
