// Reads a gene's relatives off one tree, by Fitch's rule as `plr orthologs` applies it.

import { DUPLICATION, TRANSFER } from "./data.js";

/** @typedef {"ortholog" | "paralog" | "xenolog"} Relation */

/**
 * The relation of every other leaf to this one, and the node at which they meet.
 * @param {import("./data.js").GeneTree} genes
 * @param {import("./tree.js").Tree} tree
 * @param {number} leaf
 */
export function relativesOf(genes, tree, leaf) {
  const moved = new Set(genes.moved);
  /** @type {Map<number, {relation: Relation, ancestor: number}>} */
  const relatives = new Map();
  let hasMoved = false;
  for (let node = leaf; tree.parent[node] >= 0; node = tree.parent[node]) {
    const ancestor = tree.parent[node];
    hasMoved ||= moved.has(node);
    const isForeign = hasMoved || genes.event[ancestor] === TRANSFER;
    const vertical = genes.event[ancestor] === DUPLICATION ? "paralog" : "ortholog";
    const waiting = tree.children[ancestor]
      .filter((child) => child !== node)
      .map((other) => ({ other, isForeign }));
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const foreign = next.isForeign || moved.has(next.other);
      const children = tree.children[next.other];
      for (const other of children) waiting.push({ other, isForeign: foreign });
      if (!children.length)
        relatives.set(next.other, { relation: foreign ? "xenolog" : vertical, ancestor });
    }
  }
  return relatives;
}
