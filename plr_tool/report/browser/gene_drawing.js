// A gene tree with its events and supports.

import { DUPLICATION, EXTANT, SPECIATION, TRANSFER } from "./data.js";
import { clipped } from "./dom.js";
import {
  BLUE,
  GREEN,
  GREY,
  INK,
  MARKS,
  NAME_SIZE,
  RED,
  label,
  labelWidth,
  lines,
} from "./drawing.js";
import { MARGIN, layOut } from "./tree.js";

export const EVENT_NAMES = ["gene", "speciation", "duplication", "transfer"];
const RELATION_COLOURS = { ortholog: GREEN, paralog: BLUE, xenolog: RED };
const DOUBTFUL = "#a8327f";
const TRUSTED = 80;

/** @typedef {import("./drawing.js").Piece} Piece */
/**
 * @typedef {object} GeneNode
 * @property {number} event
 * @property {string} species
 * @property {string} recipient
 * @property {number | null} support In hundredths.
 * @property {string} gene
 * @property {string[]} annotations
 */

/** @param {GeneNode} node */
export function eventText({ event, species, recipient }) {
  return event === TRANSFER
    ? `transfer from ${species} to ${recipient}`
    : `${EVENT_NAMES[event]} in ${species}`;
}

/** @param {number} hundredths */
export function supportText(hundredths) {
  return (hundredths / 100).toFixed(2);
}

/**
 * Less its middle, since the species of one genus differ at the end.
 * @param {string} name
 */
function shortened(name) {
  const letters = [...name];
  return letters.length > 20
    ? `${letters.slice(0, 6).join("")}…${letters.slice(-12).join("")}`
    : name;
}

/**
 * @param {GeneNode} node
 * @param {boolean} isInOneSpecies Its genes then say where it is.
 * @returns {Piece[]}
 */
function innerLabel({ event, species, recipient, support }, isInOneSpecies) {
  const colour = { [DUPLICATION]: BLUE, [TRANSFER]: RED }[event] ?? GREY;
  /** @type {Piece[]} */
  const pieces = [];
  if (support !== null) {
    const words = supportText(support);
    pieces.push(support < TRUSTED ? { words: `${words}?`, colour: DOUBTFUL } : { words });
  }
  if (event === TRANSFER)
    pieces.push({ words: `${shortened(species)} → ${shortened(recipient)}`, colour });
  else if (!isInOneSpecies) pieces.push({ words: shortened(species), colour });
  return pieces;
}

/**
 * @param {GeneNode} node
 * @param {import("./relations.js").Relation | undefined} relation
 * @returns {Piece[]}
 */
function tipLabel({ gene, species, annotations }, relation) {
  const colour = relation && RELATION_COLOURS[relation];
  const annotation = annotations.find(Boolean);
  /** @type {Piece[]} */
  const pieces = [{ words: gene, size: NAME_SIZE, colour }];
  if (relation) pieces.push({ words: relation, colour });
  if (!gene.includes(species)) pieces.push({ words: species, colour: GREY });
  if (annotation) pieces.push({ words: clipped(annotation, 28), colour: GREY });
  return pieces;
}

/**
 * @param {import("./tree.js").Tree} tree
 * @param {GeneNode[]} nodes
 * @param {object} shown
 * @param {Set<number>} shown.moved
 * @param {Set<number>} shown.lit
 * @param {Map<number, {relation: import("./relations.js").Relation}>} shown.relatives
 * @param {(node: number) => import("./address.js").Address} shown.addressOf
 * @param {number} room
 * @returns {import("./drawing.js").Drawing}
 */
export function geneDrawing(tree, nodes, { moved, lit, relatives, addressOf }, room) {
  /** @type {boolean[]} */
  const inOneSpecies = [];
  for (const [at, { species }] of nodes.entries()) {
    inOneSpecies.push(
      tree.children[at].every((child) => inOneSpecies[child] && nodes[child].species === species),
    );
  }
  const labels = nodes.map((node, at) =>
    node.event === EXTANT
      ? tipLabel(node, relatives.get(at)?.relation)
      : innerLabel(node, inOneSpecies[at]),
  );
  const widths = labels.map(labelWidth);
  const names = widths.reduce(
    (most, width, at) => (nodes[at].event === EXTANT ? Math.max(most, width) : most),
    0,
  );
  const { x, y, tips, height, line } = layOut(tree, (at) => widths[at] + 8, room - names - MARGIN);

  const spots = nodes.map((node, at) => {
    const common = { key: `node ${at}`, address: addressOf(at), y: y[at], lit: lit.has(at) };
    if (node.event === EXTANT) {
      const title = [`${node.gene}, in ${node.species}`, ...node.annotations.filter(Boolean)];
      const draw = () => label(x[at] + 5, y[at], labels[at]);
      return { ...common, title: title.join("\n"), x: x[at] + 1, width: widths[at] + 4, draw };
    }
    const mark = MARKS[EVENT_NAMES[node.event]];
    const draw = () => [mark(x[at], y[at]), ...label(x[at] + 8, y[at], labels[at])];
    return { ...common, title: eventText(node), x: x[at] - 6, width: widths[at] + 12, draw };
  });
  const all = [...nodes.keys()];
  const parts = [
    lines(all.filter((at) => !moved.has(at)).map(line), INK),
    lines([...moved].map(line), RED, 1.8),
  ];

  const events = [SPECIATION, DUPLICATION, TRANSFER].filter((event) =>
    nodes.some((node) => node.event === event),
  );
  /** @type {Piece[][]} */
  const key = events.map((event) => [
    { mark: MARKS[EVENT_NAMES[event]] },
    { words: EVENT_NAMES[event] },
  ]);
  if (moved.size) key.push([{ mark: MARKS.moved }, { words: "moved by a transfer" }]);
  if (nodes.some((node) => node.support !== null)) {
    key.push([{ words: "Numbers are supports;" }, { words: "? is below 0.8", colour: DOUBTFUL }]);
  }
  return { parts, spots, width: tips + names + MARGIN, height, key };
}
