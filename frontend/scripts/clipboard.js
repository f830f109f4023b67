/** Copying a field's text. */

/**
 * @param {HTMLInputElement} field
 * @param {HTMLElement} status Says what happened.
 */
export async function copyField(field, status) {
  try {
    await navigator.clipboard.writeText(field.value);
    status.textContent = "Copied.";
  } catch {
    // Browsers withhold the clipboard from a server reached over plain HTTP.
    field.select();
    status.textContent = "It is selected. Press Ctrl+C or ⌘C to copy it.";
  }
}
