/** Marks a field that cannot be used as it is, with a note beside it that says why. */

import { find, findAll } from "./dom.js";
import { fill } from "./fields.js";

/**
 * @typedef {import("./fields.js").Field} Field
 * @typedef {{problem: string, choices?: [string, string][]}} Doubt Texts to choose from, by label.
 */

const MARGIN = 8;

const note = find("#number-note", HTMLElement);
/** The field that the note is about. @type {Field | undefined} */
let noted;

/** @param {Field} field */
export function isNoted(field) {
  return field === noted;
}

export function hideNote() {
  note.hidden = true;
  noted = undefined;
}

/**
 * It floats by the field, so that nothing moves between a press and its release.
 * @param {Field} field
 * @param {Doubt} doubt
 */
export function showNote(field, { problem, choices = [] }) {
  field.ariaInvalid = "true";
  if (!field.checkVisibility()) return;
  const buttons = choices.map(([label, text]) => {
    const button = Object.assign(document.createElement("button"), { type: "button" });
    Object.assign(button, { className: "button", textContent: label });
    button.addEventListener("click", () => {
      field.focus();
      fill(field, text);
    });
    return button;
  });
  note.hidden = false;
  noted = field;
  find("p", HTMLElement, note).textContent = problem;
  find(".row", HTMLElement, note).replaceChildren(...buttons);
  placeNote();
}

/** @param {Node} field */
function unfold(field) {
  for (const fold of findAll("details", HTMLDetailsElement)) fold.open ||= fold.contains(field);
}

/**
 * @param {Field} field
 * @param {Doubt} doubt
 */
export function leadTo(field, doubt) {
  unfold(field);
  field.focus();
  showNote(field, doubt);
}

function placeNote() {
  if (!noted) return;
  const { left, top, bottom } = noted.getBoundingClientRect();
  note.style.left = "0";
  const room = document.documentElement.clientWidth - note.offsetWidth - MARGIN;
  note.style.left = `${scrollX + Math.max(MARGIN, Math.min(left, room))}px`;
  const height = note.offsetHeight + MARGIN;
  const isAbove = bottom + height > innerHeight && top > height;
  note.style.top = `${scrollY + (isAbove ? top - height : bottom)}px`;
}

export function watchNotes() {
  document.addEventListener("input", ({ target, isTrusted }) => {
    if (target instanceof Element) target.ariaInvalid = null;
    if (isTrusted || target === noted) hideNote();
  });
  document.addEventListener("pointerdown", ({ target }) => {
    if (target instanceof Node && target !== noted && !note.contains(target)) hideNote();
  });
  document.addEventListener("keydown", ({ key }) => key === "Escape" && hideNote());
  new ResizeObserver(placeNote).observe(document.body);
  // The browser cannot point at a missing value that is folded away.
  document.addEventListener("invalid", ({ target }) => target instanceof Node && unfold(target), {
    capture: true,
  });
}
