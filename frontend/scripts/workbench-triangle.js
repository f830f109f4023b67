/** The composition under the pointer. Plotly reports clicks only on drawn points. */

/**
 * @param {HTMLElement} plot
 * @param {MouseEvent} event
 * @param {number[]} corners The components at the top, left and right.
 * @returns {number[] | null} Mole fractions, or null outside the triangle.
 */
export function compositionAt(plot, event, corners) {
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
