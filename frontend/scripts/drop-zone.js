/** Files that are chosen in a drop zone, or dropped anywhere on its page. */

import { find } from "./dom.js";

/**
 * @param {HTMLElement} within
 * @param {(files: File[]) => unknown} take Never called without a file.
 */
export function watchDropZone(within, take) {
  const zone = find(".drop-zone", HTMLElement, within);
  const chooser = find("[type=file]", HTMLInputElement, zone);

  /** @param {FileList | null | undefined} files */
  const offer = (files) => files?.length && take([...files]);

  chooser.addEventListener("change", () => {
    offer(chooser.files);
    // Otherwise choosing the same file again, once corrected, would not count as a change.
    chooser.value = "";
  });

  // The whole page takes the drop; a near miss would otherwise open the file in the browser.
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => zone.classList.remove("dragging"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("dragging");
    offer(event.dataTransfer?.files);
  });
}
