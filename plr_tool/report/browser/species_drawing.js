// Marks on the species tree: the totals of all families, or the events of one.

import { clipped, counted, short, svg } from "./dom.js";
import { GREY, INK, MARKS, NAME_SIZE, PALE, RED, label, labelWidth, lines } from "./drawing.js";
import { MARGIN, layOut, treeOf } from "./tree.js";

/** @typedef {import("./drawing.js").Piece} Piece */
/** @typedef {import("./data.js").Study["species"]} Species */
/**
 * @typedef {object} Look
 * @property {(branch: number) => import("./address.js").Address} addressOf
 * @property {number[]} lit
 * @property {[donor: number, recipient: number][]} routes
 */

const LARGEST_RADIUS = 8;
const ARROWS = 70; // the width that they take
const FAMILY_MARKS = [
  ["originations", "origin", "origin"],
  ["duplications", "duplication", "duplication"],
  ["transfers_in", "transfer", "arrival by transfer"],
  ["losses", "loss", "loss"],
];

/**
 * A curve to the right of the names, where it crosses none of them.
 * @param {number} x
 * @param {number} from
 * @param {number} to
 * @param {number} opacity
 */
function arrow(x, from, to, opacity) {
  const bow = Math.round(x + 14 + (ARROWS - 14) * (1 - Math.exp(-Math.abs(to - from) / 300)) * 1.3);
  return svg(
    "g",
    { opacity },
    lines([`M${x} ${from}C${bow} ${from} ${bow} ${to} ${x + 5} ${to}`], RED, 1.2),
    svg("path", { d: `M${x} ${to}l7 3v-6z`, fill: RED }),
  );
}

/**
 * @param {Species} species
 * @param {Look} look
 * @param {object} marks
 * @param {(branch: number) => Piece[]} marks.after What follows a branch's name.
 * @param {(branch: number, x: number, y: number) => SVGElement[]} marks.at
 * @param {(branch: number) => boolean} marks.isPale
 * @param {(branch: number) => boolean} marks.isFolded
 * @param {number} indent From a node to its label.
 * @param {number} room
 */
function speciesDrawing(
  species,
  { addressOf, lit, routes },
  { after, at, isPale, isFolded },
  indent,
  room,
) {
  const tree = treeOf(species.forks);
  const isTip = (/** @type {number} */ branch) => !species.forks[branch] || isFolded(branch);
  const labels = species.names.map((name, branch) => {
    const colour = isPale(branch) ? GREY : INK;
    const own = species.forks[branch]
      ? { words: clipped(name, 24), colour }
      : { words: name, colour, size: NAME_SIZE };
    return [own, ...after(branch)];
  });
  const widths = labels.map((pieces) => labelWidth(pieces) + indent);
  const drawn = layOut(tree, () => 0, room, isFolded).nodes;
  const names = drawn.filter(isTip).reduce((most, branch) => Math.max(most, widths[branch]), 0);
  const right = names + MARGIN + (routes.length ? ARROWS : 0);
  const { nodes, x, y, tips, height, line } = layOut(
    tree,
    (branch) => widths[branch],
    room - right,
    isFolded,
  );

  const spots = nodes.map((branch) => {
    const left = Math.max(x[branch] - 24, (x[tree.parent[branch]] ?? 0) + 3);
    return {
      key: `branch ${branch}`,
      address: addressOf(branch),
      title: species.about[branch],
      x: left,
      y: y[branch],
      width: x[branch] - left + widths[branch],
      lit: lit.includes(branch),
      draw: () => [
        ...at(branch, x[branch], y[branch]),
        ...label(x[branch] + indent, y[branch], labels[branch]),
      ],
    };
  });
  const edge = tips + names + 4;
  const leaders = lines(
    [...new Set(routes.flat())].map(
      (branch) => `M${x[branch] + widths[branch]} ${y[branch]}H${edge}`,
    ),
    PALE,
  );
  leaders.setAttribute("stroke-dasharray", "1 2");
  const hasLitRoute = routes.flat().some((branch) => lit.includes(branch));
  const arrows = routes.map(([donor, recipient]) => {
    const isFaint = hasLitRoute && !lit.includes(donor) && !lit.includes(recipient);
    return arrow(edge, y[donor], y[recipient], isFaint ? 0.3 : 0.9);
  });
  const parts = [
    lines(nodes.filter(isPale).map(line), PALE),
    lines(nodes.filter((branch) => !isPale(branch)).map(line), INK, 1.2),
    leaders,
    ...arrows,
  ];
  return { parts, spots, width: tips + right, height };
}

/**
 * A circle on each branch, whose area is the branch's total.
 * @param {Species} species
 * @param {Look} look
 * @param {{values: number[], colour: string, meaning: string}} totals
 * @param {number} room
 * @returns {import("./drawing.js").Drawing}
 */
export function totalsDrawing(species, look, { values, colour, meaning }, room) {
  const largest = values.reduce((most, value) => Math.max(most, value), 0);
  /** @type {(x: number, y: number, r: number) => SVGElement} */
  const circle = (cx, cy, r) =>
    svg("circle", { cx, cy, r: r.toFixed(1), fill: colour, "fill-opacity": 0.8 });
  const marks = {
    after: (/** @type {number} */ branch) =>
      values[branch] ? [{ words: short(values[branch]), colour }] : [],
    /** @type {(branch: number, x: number, y: number) => SVGElement[]} */
    at: (branch, x, y) =>
      values[branch] ? [circle(x, y, LARGEST_RADIUS * Math.sqrt(values[branch] / largest))] : [],
    isPale: () => false,
    isFolded: () => false,
  };
  /** @type {Piece[][]} */
  const key = [[{ mark: (x, y) => circle(x, y, 4.5) }, { words: meaning }]];
  if (look.routes.length)
    key.push([{ mark: MARKS.moved }, { words: "route, from donor to recipient" }]);
  return { ...speciesDrawing(species, look, marks, LARGEST_RADIUS + 3, room), key };
}

/**
 * The events of one tree. The clades that the family never enters are folded.
 * @param {Species} species
 * @param {Look} look
 * @param {import("./data.js").GeneTree["marks"]} events
 * @param {number} room
 * @returns {import("./drawing.js").Drawing}
 */
export function familyDrawing(species, look, events, room) {
  const tree = treeOf(species.forks);
  const { copies } = events;
  const kinds = FAMILY_MARKS.map(([kind, mark, words]) => ({
    counts: events[kind],
    mark: MARKS[mark],
    words,
  }));
  const used = copies.map((_, branch) => Object.values(events).some((counts) => counts[branch]));
  for (const branch of [...look.routes.flat(), ...look.lit]) if (branch >= 0) used[branch] = true;
  const usedBelow = used.map(() => false);
  const leaves = species.forks.map((forks) => Number(!forks));
  tree.parent.forEach((parent, branch) => {
    if (parent < 0) return;
    usedBelow[parent] ||= usedBelow[branch] || used[branch];
    leaves[parent] += leaves[branch];
  });
  const isFolded = (/** @type {number} */ branch) =>
    species.forks[branch] > 0 && !usedBelow[branch];

  /** @param {number} branch */
  function after(branch) {
    /** @type {Piece[]} */
    const pieces = isFolded(branch) ? [{ words: `(${leaves[branch]} species)`, colour: GREY }] : [];
    if (copies[branch] && !species.forks[branch])
      pieces.push({ words: `(${counted(copies[branch], "gene")})`, colour: GREY });
    for (const { counts, mark } of kinds) {
      if (counts[branch]) pieces.push({ mark });
      if (counts[branch] > 1) pieces.push({ words: `${counts[branch]}` });
    }
    return pieces;
  }

  const marks = {
    after,
    at: () => [],
    isPale: (/** @type {number} */ branch) => !copies[branch],
    isFolded,
  };
  /** @type {Piece[][]} */
  const key = kinds
    .filter(({ counts }) => counts.some(Boolean))
    .map(({ mark, words }) => [{ mark }, { words }]);
  if (look.routes.length) key.push([{ mark: MARKS.moved }, { words: "from donor to recipient" }]);
  key.push([
    { mark: (x, y) => lines([`M${x - 6} ${y}h10`], PALE, 1.5) },
    { words: "family absent" },
  ]);
  return { ...speciesDrawing(species, look, marks, 5, room), key };
}
