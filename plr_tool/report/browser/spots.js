// The nodes of a drawing, each a link. A large tree gets them only as they come near the view.

import { hashOf } from "./address.js";
import { svg } from "./dom.js";

/**
 * @typedef {object} Spot
 * @property {string} key The same when the drawing is made again.
 * @property {import("./address.js").Address} address
 * @property {string} title
 * @property {number} x
 * @property {number} y
 * @property {number} width
 * @property {boolean} lit
 * @property {() => SVGElement[]} draw
 */

const LIT = "#ffd400";
const MOST_AT_ONCE = 700;
const NEAR = 1500;

/** @param {Spot} spot */
function linkOf({ key, address, title, x, y, width, lit, draw }) {
  const area = { x, y: y - 8, width, height: 16, rx: 3, "fill-opacity": 0.55 };
  return svg(
    "a",
    { href: hashOf(address), tabindex: -1, "data-key": key, "aria-current": lit && "true" },
    svg("title", {}, title),
    svg("rect", { class: "area", ...area, fill: lit ? LIT : "transparent" }),
    draw(),
  );
}

/**
 * One Tab enters the layer, and the arrow keys go through it from top to bottom.
 * @param {Spot[]} unsorted
 * @param {HTMLElement} frame What scrolls.
 */
export function spotLayer(unsorted, frame) {
  const spots = [...unsorted].sort((a, b) => a.y - b.y);
  const layer = svg("g");
  /** @type {SVGElement[]} */
  const links = [];
  /** @param {number} at */
  const shown = (at) => (links[at] ??= layer.appendChild(linkOf(spots[at])));

  function showNear() {
    const [top, bottom] = [frame.scrollTop - NEAR, frame.scrollTop + innerHeight + NEAR];
    spots.forEach(({ y }, at) => {
      if (spots.length <= MOST_AT_ONCE || (top < y && y < bottom)) shown(at);
    });
  }

  showNear();
  frame.addEventListener("scroll", showNear);
  const firstLit = spots.findIndex((spot) => spot.lit);
  shown(Math.max(firstLit, 0)).setAttribute("tabindex", "0");
  layer.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key] ?? 0;
    const next = links.findIndex((link) => link === event.target) + step;
    if (!step || !spots[next]) return;
    event.preventDefault();
    shown(next).focus();
  });
  return layer;
}
