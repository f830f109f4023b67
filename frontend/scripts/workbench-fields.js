/** The workbench's form: its values, the controls that move each other, and its memory. */

import { data, find, findAll } from "./dom.js";
import { keepInHistory, recalled } from "./history-entry.js";
import { numberOf } from "./numbers.js";
import { swap } from "./swap.js";

export const form = find("#workbench", HTMLFormElement);
export const parameterFields = find("#parameter-fields", HTMLElement);

/** @param {string} name */
export function field(name) {
  return find(`input[name="${name}"]`, HTMLInputElement, form);
}

/** @returns {Record<string, string>} */
export function texts() {
  return Object.fromEntries([...new FormData(form)].map(([name, text]) => [name, String(text)]));
}

/**
 * A list of numbers in one of the form's `data-` attributes.
 * @param {string} name
 */
export function listed(name) {
  return data(form, name).split(" ").filter(Boolean).map(Number);
}

/**
 * A slider stands for offset + field / scale. The offset is a sum of other fields, each times a factor.
 * @param {HTMLInputElement} slider
 */
function linkOf(slider) {
  const { offsets = "", scale = "1" } = slider.dataset;
  const parts = offsets
    .split(" ")
    .filter(Boolean)
    .map((part) => part.split("*"));
  return {
    target: field(data(slider, "for")),
    offset: parts.reduce(
      (sum, [name = "", factor]) => sum + (numberOf(field(name)) || 0) * Number(factor),
      0,
    ),
    scale: Number(scale),
  };
}

/** @param {HTMLInputElement} slider */
export function followSlider(slider) {
  const { target, offset, scale } = linkOf(slider);
  const digits = Number(slider.dataset.digits ?? 7);
  target.value = String(Number(((numberOf(slider) - offset) * scale).toPrecision(digits)));
}

/**
 * A parameter's slider is short enough for fine moves, and follows a value typed beyond its ends.
 * @param {HTMLInputElement} slider
 * @param {number} value
 */
function place(slider, value) {
  const reach = Number(slider.dataset.reach ?? 0);
  const [low, high, slack] = [Number(slider.min), Number(slider.max), Number(slider.step)];
  if (reach && (low === high || value < low - slack || value > high + slack)) {
    slider.min = (value - reach).toFixed(1);
    slider.max = (value + reach).toFixed(1);
  }
  slider.value = String(value);
}

/** Brings the sliders, and what is shown, in line with the fields. */
export function tidy() {
  for (const slider of findAll("[type=range]", HTMLInputElement, form)) {
    const { target, offset, scale } = linkOf(slider);
    const value = offset + numberOf(target) / scale;
    if (Number.isFinite(value)) place(slider, value);
  }
  const { tool = "", printed_model: model, arrangement } = texts();
  for (const choice of findAll("[name=tool]", HTMLInputElement, form)) {
    find(`#${choice.value}`, HTMLElement).hidden = !choice.checked;
  }
  for (const part of findAll("[data-tools]", HTMLElement, form)) {
    part.hidden = !data(part, "tools").split(" ").includes(tool);
  }
  for (const part of findAll("[data-model]", HTMLElement, form)) {
    part.hidden = !data(part, "model")
      .split(" ")
      .includes(model ?? "");
  }
  if (arrangement)
    field("stages").parentElement?.toggleAttribute("hidden", arrangement === "single");
}

/**
 * @param {string} stream
 * @param {number[]} amounts Scaled to sum to 1.
 * @param {number} digits
 */
function setFractions(stream, amounts, digits) {
  const total = amounts.reduce((sum, amount) => sum + amount, 0);
  if (!(total > 0)) return;
  for (const [index, amount] of amounts.entries()) {
    field(`${stream}${index + 1}`).value = String(Number((amount / total).toPrecision(digits)));
  }
}

/**
 * @param {string} stream
 * @param {number[]} moleFractions
 */
export function setStream(stream, moleFractions) {
  const masses = texts().basis === "mass" ? listed("molarMasses") : [];
  const amounts = moleFractions.map((x, index) => x * (masses[index] ?? 1));
  setFractions(stream, amounts, 4);
}

/** After a change of basis, every stream and the solvent ratio still mean what they did. */
export function convertStreams() {
  const power = texts().basis === "mass" ? 1 : -1;
  const factors = listed("molarMasses").map((mass) => mass ** power);
  /** @type {Record<string, number>} */
  const totals = {};
  for (const group of findAll("[data-stream]", HTMLElement, form)) {
    const stream = data(group, "stream");
    const amounts = factors.map((factor, k) => factor * numberOf(field(`${stream}${k + 1}`)));
    totals[stream] = amounts.reduce((sum, amount) => sum + amount, 0);
    setFractions(stream, amounts, 6);
  }
  if (totals.solvent && totals.inlet && numberOf(field("ratio"))) {
    const ratio = (numberOf(field("ratio")) * totals.solvent) / totals.inlet;
    field("ratio").value = String(Number(ratio.toPrecision(6)));
  }
}

/** In the browser's history entry, so that a reload or Back loses nothing. */
export function remember() {
  keepInHistory({ workbench: { texts: texts(), parameters: parameterFields.innerHTML } });
}

export function recall() {
  const kept = recalled("workbench");
  if (!kept) return;
  // The fields of another model may have been taken in.
  swap(parameterFields, kept.parameters);
  for (const control of findAll("[name]", HTMLElement, form)) {
    const text = kept.texts[control.getAttribute("name") ?? ""];
    if (control instanceof HTMLInputElement && ["checkbox", "radio"].includes(control.type)) {
      control.checked = control.value === text;
    } else if (text !== undefined && "value" in control) {
      control.value = text;
    }
  }
}
