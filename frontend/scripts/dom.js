/** Finding elements, with their types checked. */

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} [within]
 * @returns {T}
 */
export function find(selector, type, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`The page has no ${type.name} at ${selector}`);
  return element;
}

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} [within]
 * @returns {T[]}
 */
export function findAll(selector, type, within = document) {
  const elements = [...within.querySelectorAll(selector)];
  return elements.flatMap((element) => (element instanceof type ? [element] : []));
}

/**
 * A `data-` attribute that the template must have written.
 * @param {HTMLElement} element
 * @param {string} name
 */
export function data(element, name) {
  const value = element.dataset[name];
  if (value === undefined) throw new Error(`<${element.localName}> has no data "${name}"`);
  return value;
}

/**
 * Choosing in one list what another holds swaps the two.
 * @param {HTMLSelectElement[]} lists
 */
export function keepApart(lists) {
  let before = lists.map((each) => each.value);
  for (const list of lists) {
    list.addEventListener("change", () => {
      const other = lists.find((each) => each !== list && each.value === list.value);
      const freed = before.find((value) => lists.every((each) => each.value !== value));
      if (other) other.value = freed ?? "";
      before = lists.map((each) => each.value);
    });
    // A form that is restored changes its lists without an event.
    list.addEventListener("focus", () => {
      before = lists.map((each) => each.value);
    });
  }
}
