/** Brings part of a page up to date in place, so that focus, scrolling and typing go on. */

/** @type {WeakMap<Element, string>} */
const sources = new WeakMap();

/**
 * Children are matched by position. One marked `data-whole` is replaced if it has changed.
 * @param {Element} target
 * @param {ParentNode} source
 */
export function mergeChildren(target, source) {
  const fresh = [...source.childNodes];
  for (const surplus of [...target.childNodes].slice(fresh.length)) surplus.remove();
  for (const [index, node] of fresh.entries()) {
    const old = target.childNodes[index];
    if (!old) target.append(node);
    else if (old.nodeName !== node.nodeName) old.replaceWith(node);
    else if (old instanceof Element && node instanceof Element) merge(old, node);
    else if (old.nodeValue !== node.nodeValue) old.nodeValue = node.nodeValue;
  }
}

/**
 * @param {Element} target
 * @param {Element} source
 */
function merge(target, source) {
  if (source.hasAttribute("data-whole")) {
    if (sources.get(target) === source.innerHTML) return;
    sources.set(source, source.innerHTML);
    target.replaceWith(source);
    return;
  }
  for (const name of target.getAttributeNames()) {
    if (!source.hasAttribute(name)) target.removeAttribute(name);
  }
  for (const { name, value } of source.attributes) {
    if (target.getAttribute(name) !== value) target.setAttribute(name, value);
  }
  const chosen = source instanceof HTMLSelectElement ? source.value : "";
  mergeChildren(target, source);
  if (target instanceof HTMLSelectElement && target.value !== chosen) target.value = chosen;
  if (target instanceof HTMLInputElement) {
    target.checked = target.defaultChecked;
    if (target !== document.activeElement) target.value = target.defaultValue;
  }
}
