// Lists are saved as TSV and drawings as SVG. A frame may drop a download and tell nobody, so
// there the text is also offered for copying.

import { byId, fill } from "./dom.js";

/** @typedef {import("./data.js").Cell} Cell */

/**
 * As io/tables.py writes a cell.
 * @param {Cell} value
 */
function cellText(value) {
  if (typeof value !== "string") return value === null ? "NA" : String(value);
  const text = /^'*[=+\-@\t\r]/.test(value) ? `'${value}` : value; // or a spreadsheet would run it
  return /[\t\n\r"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * @param {string} title
 * @param {string} ending
 * @param {string} type
 * @param {string} text
 */
function save(title, ending, type, text) {
  const name = `${title
    .replace(/[^\p{L}\p{N}.-]+/gu, "_")
    .replace(/^[._]+/, "")
    .slice(0, 100)}.${ending}`;
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(new Blob([text], { type }));
  anchor.download = name;
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
  if (window.top === window) return;

  const box = /** @type {HTMLTextAreaElement} */ (byId("saved-text"));
  fill("saved-name", name);
  fill("saved-copied");
  box.value = text;
  const dialog = /** @type {HTMLDialogElement} */ (byId("saved"));
  dialog.showModal();
  byId("saved-copy").onclick = () => {
    box.select();
    // The newer clipboard interface needs a permission that frames seldom have.
    fill("saved-copied", document.execCommand("copy") ? "Copied." : "Now press Ctrl+C, or ⌘C.");
  };
  byId("saved-close").onclick = () => dialog.close();
}

/**
 * @param {string} title
 * @param {Cell[][]} rows The header first.
 */
export function saveTable(title, rows) {
  const lines = rows.map((row) => `${row.map(cellText).join("\t")}\n`);
  save(title, "tsv", "text/tab-separated-values", lines.join(""));
}

/**
 * @param {string} title
 * @param {SVGSVGElement} drawing
 */
export function saveDrawing(title, drawing) {
  // XML has no way to hold control characters.
  const text = new XMLSerializer().serializeToString(drawing).replace(/[^\P{Cc}\t\n]/gu, "\ufffd");
  save(title, "svg", "image/svg+xml", `<?xml version="1.0" encoding="UTF-8"?>\n${text}\n`);
}
