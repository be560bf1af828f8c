// What both drawings are made of. Their look is in attributes, so a saved one needs no style sheet.

import { button, byId, fill, html, svg } from "./dom.js";
import { saveDrawing } from "./saving.js";
import { spotLayer } from "./spots.js";
import { MARGIN } from "./tree.js";

// Okabe and Ito's colours, as in the other reports.
export const INK = "#1a1a1a";
export const GREY = "#6b6b6b";
export const PALE = "#b9c0c8";
export const BLUE = "#0072b2";
export const RED = "#d55e00";
export const GREEN = "#007a59";
export const NAME_SIZE = 12;
export const NOTE_SIZE = 10;
const FONT = "Arial, Helvetica, sans-serif";
const KEY_ROW = 17;

/** @typedef {(x: number, y: number) => SVGElement} Mark */
/** @type {Record<string, Mark>} */
export const MARKS = {
  speciation: (x, y) => svg("circle", { cx: x, cy: y, r: 3, fill: "#fff", stroke: INK }),
  duplication: (x, y) => svg("rect", { x: x - 4, y: y - 4, width: 8, height: 8, fill: BLUE }),
  transfer: (x, y) => svg("path", { d: `M${x} ${y - 5}l5 9h-10z`, fill: RED }),
  origin: (x, y) => svg("path", { d: `M${x} ${y - 6}l5 6l-5 6l-5 -6z`, fill: GREEN }),
  loss: (x, y) =>
    svg("path", { d: `M${x - 3} ${y - 3}l6 6m0 -6l-6 6`, stroke: GREY, "stroke-width": 1.8 }),
  moved: (x, y) => svg("path", { d: `M${x - 6} ${y}h10`, stroke: RED, "stroke-width": 1.8 }),
};

const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);
ruler.font = `100px ${FONT}`;

/**
 * @param {string} words
 * @param {number} size
 */
export function widthOf(words, size) {
  return Math.ceil((ruler.measureText(words).width * size) / 100);
}

/**
 * @typedef {{words: string, colour?: string, size?: number} | {mark: Mark}} Piece
 * @param {Piece} piece
 */
function pieceWidth(piece) {
  return "mark" in piece ? 12 : widthOf(piece.words, piece.size ?? NOTE_SIZE) + 5;
}

/** @param {Piece[]} pieces */
export function labelWidth(pieces) {
  return pieces.reduce((sum, piece) => sum + pieceWidth(piece), 0);
}

/**
 * Words and marks in a row.
 * @param {number} x
 * @param {number} y
 * @param {Piece[]} pieces
 */
export function label(x, y, pieces) {
  return pieces.map((piece) => {
    const start = x;
    x += pieceWidth(piece);
    if ("mark" in piece) return piece.mark(start + 5, y);
    const size = piece.size ?? NOTE_SIZE;
    return svg(
      "text",
      { x: start, y: y + size * 0.35, "font-size": size, fill: piece.colour ?? INK },
      piece.words,
    );
  });
}

/**
 * @param {string[]} parts
 * @param {string} colour
 * @param {number} width
 */
export function lines(parts, colour, width = 1) {
  return svg("path", { d: parts.join(""), fill: "none", stroke: colour, "stroke-width": width });
}

/**
 * @typedef {object} Drawing
 * @property {SVGElement[]} parts
 * @property {import("./spots.js").Spot[]} spots
 * @property {number} width
 * @property {number} height
 * @property {Piece[][]} key
 */

/**
 * @param {Piece[][]} entries
 * @param {number} width
 */
function keyOf(entries, width) {
  let [x, y] = [MARGIN, KEY_ROW / 2 + 2];
  const parts = entries.flatMap((entry) => {
    if (x > MARGIN && x + labelWidth(entry) > width) [x, y] = [MARGIN, y + KEY_ROW];
    const start = x;
    x += labelWidth(entry) + 8;
    return label(start, y, entry);
  });
  return { parts, height: y + KEY_ROW / 2 + 2 };
}

/**
 * @param {number} width
 * @param {number} height
 * @param {(SVGElement | SVGElement[])[]} parts
 */
function sheet(width, height, ...parts) {
  return svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT },
    ...parts,
  );
}

/**
 * Fills a part of the page with a drawing that suits its width. The key stays in view above it.
 * @param {string} id
 * @param {string} title
 * @param {string} fileName
 * @param {(width: number) => Drawing} draw
 */
export function showDrawing(id, title, fileName, draw) {
  const room = byId(id).clientWidth - 20; // less a scroll bar
  const { parts, spots, width, height, key } = draw(room);
  const frame = html("div", { class: "frame", "data-frame": fileName });
  const drawing = sheet(width, height + 4, parts, spotLayer(spots, frame));
  frame.append(drawing);
  drawing.setAttribute("class", "drawing");
  drawing.setAttribute("role", "group");
  drawing.setAttribute("aria-label", title);
  const legend = keyOf(key, room);

  function save() {
    const wide = Math.max(width, ...key.map((entry) => labelWidth(entry) + MARGIN));
    const own = keyOf(key, wide);
    const beneath = svg("g", { transform: `translate(0 ${height + 8})` }, own.parts);
    const copy = [...draw(room).parts, ...spots.flatMap((spot) => spot.draw())];
    saveDrawing(fileName, sheet(wide, height + 8 + own.height, copy, beneath));
  }

  fill(
    id,
    html("div", { class: "bar" }, html("h3", {}, title), button("Save as SVG", save)),
    html("div", { class: "key" }, sheet(room, legend.height, legend.parts)),
    frame,
  );
}
