// A tree's shape, and where its nodes go in a drawing.

export const ROW = 20;
export const MARGIN = 10;
const LEAST_STEP = 7;
const WIDEST_STEP = 46;

/**
 * @typedef {object} Tree
 * @property {number[]} parent -1 for the root, which is the last node.
 * @property {number[][]} children
 * @property {number[]} first The nodes from here up to a node are its clade.
 */

/**
 * @param {number[]} forks Each node's number of children, in postorder.
 * @returns {Tree}
 */
export function treeOf(forks) {
  /** @type {Tree} */
  const tree = { parent: forks.map(() => -1), children: [], first: [] };
  /** @type {number[]} */
  const waiting = [];
  forks.forEach((count, node) => {
    const children = waiting.splice(waiting.length - count);
    for (const child of children) tree.parent[child] = node;
    tree.children.push(children);
    tree.first.push(count ? tree.first[children[0]] : node);
    waiting.push(node);
  });
  return tree;
}

/**
 * @param {Tree} tree
 * @param {number} ancestor
 * @param {number} node
 */
export function contains(tree, ancestor, node) {
  return tree.first[ancestor] <= node && node <= ancestor;
}

/**
 * Tips are a row apart. An inner node lies in the gap between two of its children's rows, where
 * nothing crosses the label to its right.
 * @param {Tree} tree
 * @param {(node: number) => number} labelWidth Of an inner node.
 * @param {number} room From the left edge to the tips; a deep tree takes more.
 * @param {(node: number) => boolean} isFolded Such a clade is one tip.
 */
export function layOut(tree, labelWidth, room, isFolded = () => false) {
  const root = tree.parent.length - 1;
  const nodes = [];
  for (let node = root; node >= 0; node = isFolded(node) ? tree.first[node] - 1 : node - 1)
    nodes.push(node);
  nodes.reverse();
  const below = tree.children.map((children, node) => (isFolded(node) ? [] : children));

  const y = below.map(() => 0);
  const lastRow = below.map(() => 0);
  const labels = below.map(() => 0);
  let rows = 0;
  for (const node of nodes) {
    const children = below[node];
    if (children.length) {
      y[node] = lastRow[children[Math.floor((children.length - 1) / 2)]] + ROW / 2;
      labels[node] = labelWidth(node);
    } else {
      y[node] = ++rows * ROW - ROW / 2;
    }
    lastRow[node] = rows * ROW - ROW / 2;
  }

  const toTips = below.map(() => 0);
  for (let step = WIDEST_STEP; step >= LEAST_STEP; step -= 3) {
    for (const node of nodes) {
      toTips[node] = below[node].reduce(
        (most, child) => Math.max(most, toTips[child] + step),
        labels[node],
      );
    }
    if (toTips[root] + 2 * MARGIN <= room) break;
  }
  const tips = Math.ceil(toTips[root]) + 2 * MARGIN;
  const x = toTips.map((distance) => Math.round(tips - distance));

  /**
   * The line from a node's parent, as part of a path.
   * @param {number} node
   */
  const line = (node) => {
    const up = tree.parent[node];
    return up < 0
      ? `M${MARGIN / 2} ${y[node]}H${x[node]}`
      : `M${x[up]} ${y[up]}V${y[node]}H${x[node]}`;
  };
  return { nodes, below, x, y, tips, height: rows * ROW, line };
}
