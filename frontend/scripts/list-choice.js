/** The entries ticked in a list. They stay chosen through searches, pages, Back and reload. */

import { data, find, findAll } from "./dom.js";
import { keepInHistory, recalled } from "./history-entry.js";

const TICKS = "input[data-title]";

/** @typedef {{title: string, traits?: string}} Entry */

export class Choice {
  /** By id. @type {Map<string, Entry>} */
  #entries;
  #list;

  /** @param {HTMLElement} list */
  constructor(list) {
    this.#list = list;
    this.#entries = new Map(recalled(this.#name) ?? JSON.parse(data(list, "chosen")));
    list.addEventListener("input", ({ target }) => {
      if (!(target instanceof HTMLInputElement && target.matches(TICKS))) return;
      if (target.checked === this.#entries.has(target.value)) return;
      if (target.checked) this.#entries.set(target.value, entryOf(target));
      else this.#entries.delete(target.value);
      this.#changed([]);
    });
    this.redraw();
    // A form shows what it is about to take.
    const fold = find(".elsewhere", HTMLDetailsElement, list);
    fold.open = Boolean(data(list, "field")) && !fold.hidden;
  }

  get ids() {
    return [...this.#entries.keys()];
  }

  get #name() {
    return `list ${data(this.#list, "list")}`;
  }

  get #ticks() {
    return findAll(TICKS, HTMLInputElement, this.#list);
  }

  /** @param {ParentNode} rows */
  addAll(rows) {
    const ticks = findAll(TICKS, HTMLInputElement, rows).reverse();
    const added = ticks.filter(({ value }) => !this.#entries.has(value));
    for (const tick of added) this.#entries.set(tick.value, entryOf(tick));
    this.redraw();
    const shown = new Map(this.#ticks.map((tick) => [tick.value, tick]));
    this.#changed(added.flatMap(({ value }) => shown.get(value) ?? []));
  }

  clear() {
    const ticked = this.#ticks.filter(({ checked }) => checked);
    for (const tick of ticked) tick.checked = false;
    this.#entries.clear();
    this.#changed(ticked);
    this.redraw();
  }

  /** Ticks the rows that are shown, and lists the other chosen ones below them. */
  redraw() {
    const shown = findAll(`.found ${TICKS}`, HTMLInputElement, this.#list);
    for (const tick of shown) {
      tick.checked = this.#entries.has(tick.value);
      if (tick.checked) this.#entries.set(tick.value, entryOf(tick));
    }
    const others = [...this.#entries].filter(([id]) => !shown.some(({ value }) => value === id));
    const rows = others.map(([id, entry]) => this.#rowOf(id, entry));
    find(".elsewhere .ticks", HTMLElement, this.#list).replaceChildren(...rows);
    find(".elsewhere", HTMLElement, this.#list).hidden = !rows.length;
    this.#summarise();
  }

  /**
   * @param {string} id
   * @param {Entry} entry
   */
  #rowOf(id, { title, traits = "" }) {
    const pattern = find(":scope > template", HTMLTemplateElement, this.#list).content;
    const row = find("label", HTMLLabelElement, document.importNode(pattern, true));
    const tick = find("input", HTMLInputElement, row);
    Object.assign(tick, { name: data(this.#list, "field").replace("*", id), value: id });
    Object.assign(tick.dataset, { title, traits });
    row.append(title);
    return row;
  }

  /** @param {HTMLInputElement[]} ticks Those that a form around the list has yet to hear of. */
  #changed(ticks) {
    keepInHistory({ [this.#name]: [...this.#entries] });
    this.#summarise();
    for (const tick of ticks) tick.dispatchEvent(new Event("input", { bubbles: true }));
    ticks.at(-1)?.dispatchEvent(new Event("change", { bubbles: true }));
  }

  /** @param {string} trait */
  #having(trait) {
    const entries = [...this.#entries.values()];
    return entries.filter(({ traits = "" }) => traits.split(" ").includes(trait)).length;
  }

  #summarise() {
    const { size } = this.#entries;
    const unseen = this.#list.querySelectorAll(".elsewhere :checked").length;
    find(".elsewhere summary", HTMLElement, this.#list).textContent =
      `${unseen} chosen ${unseen === 1 ? "is" : "are"} not shown above`;
    const bar = find(".choice", HTMLElement, this.#list);
    bar.hidden = !size;
    const outdated = this.#having("superseded");
    find("strong", HTMLElement, bar).textContent =
      `${size} chosen${outdated ? `, ${outdated} superseded` : ""}`;
    for (const link of findAll("[data-between]", HTMLAnchorElement, bar)) {
      const { needs, least, most } = link.dataset;
      const isEnough = size >= Number(least) && size <= Number(most || size);
      link.hidden = !isEnough || Boolean(needs && this.#having(needs) < size);
      link.href = data(link, "path") + this.ids.join(data(link, "between"));
    }
  }
}

/**
 * @param {HTMLInputElement} tick
 * @returns {Entry}
 */
function entryOf(tick) {
  return { title: data(tick, "title"), traits: tick.dataset.traits };
}
