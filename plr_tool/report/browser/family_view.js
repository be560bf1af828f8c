// One family: a tree of it, the same events on the species tree, and what is in doubt.

import { link } from "./address.js";
import { EXTANT, TRANSFER, countRows, loadBranch, loadFamily, loadGenes } from "./data.js";
import { byId, counted, fill, html, numberText } from "./dom.js";
import { showDrawing } from "./drawing.js";
import { eventText, geneDrawing, supportText } from "./gene_drawing.js";
import { KINDS } from "./kinds.js";
import { list } from "./list.js";
import { relativesOf } from "./relations.js";
import { branchNamed } from "./search.js";
import { familyDrawing } from "./species_drawing.js";
import { treeOf } from "./tree.js";

/** @typedef {import("./address.js").Address} Address */
/** @typedef {import("./data.js").Study} Study */
/** @typedef {import("./data.js").GeneTree} GeneTree */
/** @typedef {import("./gene_drawing.js").GeneNode} GeneNode */
/** @typedef {ReturnType<typeof relativesOf>} Relatives */

const RELATIONS = ["ortholog", "paralog", "xenolog"];

/**
 * @param {Study} study
 * @param {import("./data.js").Genes} genes
 * @param {GeneTree} tree
 * @returns {GeneNode[]}
 */
function nodesOf({ species }, genes, tree) {
  let [leaves, inner, transfers] = [0, 0, 0];
  return tree.event.map((event, node) => {
    const gene = event === EXTANT ? tree.genes[leaves++] : -1;
    return {
      event,
      species: species.names[tree.species[node]],
      recipient:
        event === TRANSFER
          ? (species.names[tree.recipients[transfers++]] ?? "an unsampled lineage")
          : "",
      support: event === EXTANT ? null : (tree.supports[inner++] ?? null),
      gene: genes.names[gene] ?? "",
      annotations: genes.annotations?.[gene] ?? [],
    };
  });
}

/**
 * @param {Study} study
 * @param {Address} base
 * @param {GeneNode[]} nodes
 * @param {Relatives} relatives
 * @param {number} chosen The leaf whose relatives these are, or -1 for a plain list of genes.
 */
function geneList(study, base, nodes, relatives, chosen) {
  const relation = (/** @type {number} */ leaf) => relatives.get(leaf)?.relation ?? "";
  const meeting = (/** @type {number} */ leaf) =>
    eventText(nodes[relatives.get(leaf)?.ancestor ?? leaf]);
  /** @type {import("./list.js").Column<number>[]} */
  const columns = [
    {
      name: "gene",
      label: "Gene",
      value: (leaf) => nodes[leaf].gene,
      leadsTo: (leaf) => ({ ...base, gene: nodes[leaf].gene }),
    },
    { name: "species", label: "Species", value: (leaf) => nodes[leaf].species },
  ];
  if (chosen >= 0) {
    columns.push({ name: "relation", label: "Relation", value: relation });
    columns.push({ name: "common_ancestor", label: "They part at a", value: meeting });
  }
  for (const [at, column] of study.annotatesGenes
    ? study.columns.slice(study.firstAnnotation).entries()
    : []) {
    columns.push({ ...column, value: (leaf) => nodes[leaf].annotations[at] ?? "" });
  }
  const leaves = [...nodes.keys()].filter(
    (node) => nodes[node].event === EXTANT && node !== chosen,
  );
  leaves.sort((a, b) => RELATIONS.indexOf(relation(a)) - RELATIONS.indexOf(relation(b)));
  const title = chosen >= 0 ? `Relatives of ${nodes[chosen].gene}` : `Genes of ${base.family}`;
  const summary =
    chosen >= 0 ? relativesText(nodes[chosen], relatives) : `${counted(leaves.length, "gene")}.`;
  return [html("h3", {}, title), list(title, summary, columns, leaves, 15)];
}

/**
 * @param {GeneNode} leaf
 * @param {Relatives} relatives
 */
function relativesText(leaf, relatives) {
  const all = [...relatives.values()];
  const [orthologs, paralogs, xenologs] = RELATIONS.map((name) =>
    counted(all.filter((one) => one.relation === name).length, name),
  );
  return `In this tree, ${leaf.gene} has ${orthologs}, ${paralogs} and ${xenologs}.`;
}

/**
 * A node by its first and last genes, as support.tsv names it.
 * @param {import("./tree.js").Tree} tree
 * @param {GeneNode[]} nodes
 * @param {number} node
 */
function nodeName(tree, nodes, node) {
  const genes = nodes.slice(tree.first[node], node + 1).filter((one) => one.event === EXTANT);
  if (genes.length === 1) return genes[0].gene;
  return `${genes[0].gene}, ${genes[genes.length - 1].gene} (${counted(genes.length, "gene")})`;
}

/**
 * @param {Address} base
 * @param {import("./tree.js").Tree} tree
 * @param {GeneNode[]} nodes
 * @param {import("./data.js").Findings} findings
 */
function findingsList(base, tree, nodes, { title, remark, header, rows }) {
  const support = (/** @type {number} */ node) =>
    nodes[node].support === null ? null : nodes[node].support / 100;
  /** @type {import("./list.js").Column<(typeof rows)[number]>[]} */
  const columns = [
    {
      name: "Ancestor of",
      value: ([node]) => nodeName(tree, nodes, node),
      leadsTo: ([node]) => ({ ...base, node: `${node}` }),
    },
  ];
  if (rows.some(([node]) => support(node) !== null))
    columns.push({ name: "Support", value: ([node]) => support(node) });
  header.forEach((name, at) => columns.push({ name, value: (row) => row[at + 1] }));
  return html(
    "div",
    {},
    html("h3", {}, title),
    list(`${base.family} ${title}`, remark, columns, rows, 10),
  );
}

/**
 * @param {GeneTree} tree
 * @param {GeneNode[]} nodes
 * @param {number} node
 */
function nodeReadout(tree, nodes, node) {
  const { support } = nodes[node];
  const told = tree.findings.flatMap(({ header, rows }) => {
    const cells = rows.find((row) => row[0] === node)?.slice(1) ?? [];
    return cells.flatMap((cell, at) =>
      cell && typeof cell === "string" ? html("p", {}, html("b", {}, `${header[at]}: `), cell) : [],
    );
  });
  const own = `A ${eventText(nodes[node])}${support === null ? "" : `, with support ${supportText(support)}`}. `;
  const place = nodes[node].species;
  return [
    html(
      "p",
      {},
      nodes[node].event === EXTANT ? "" : own,
      link({ branch: place }, `All families in ${place}`),
    ),
    ...told,
  ];
}

/**
 * What the methods have on one branch. The tree that is drawn is only one reading of that.
 * @param {Study} study
 * @param {number} family
 * @param {string} name
 * @param {Record<string, import("./data.js").Counts>} counts
 */
function branchReadout(study, family, name, counts) {
  const parts = KINDS.flatMap((kind) => {
    const values = countRows(counts[kind.name]).find((row) => row.family === family)?.values ?? [];
    const texts = values.map((value, at) => {
      const method = values.length > 1 ? `${study.series[at]} ` : "";
      return method + (value === null ? "–" : numberText(value));
    });
    return texts.length ? html("p", {}, html("b", {}, `${kind.tab}: `), texts.join(", ")) : [];
  });
  const lead = parts.length
    ? `This family in ${name}${study.hasSupports ? ", as a mean over samples" : ""}. `
    : `This family is not in ${name}. `;
  return [html("p", {}, lead, link({ branch: name }, `All families in ${name}`)), ...parts];
}

/**
 * @param {Study} study
 * @param {number} family
 */
function showHeading(study, family) {
  const row = study.families[family];
  const annotations = study.columns.flatMap(({ name }, at) =>
    at >= study.firstAnnotation && row[at]
      ? html("span", {}, html("b", {}, `${name}: `), `${row[at]}`)
      : [],
  );
  fill("family-name", `${row[0]}`);
  fill("family-annotations", annotations);
}

/**
 * @param {Study} study
 * @param {Address} address
 */
export async function familyView(study, address) {
  const number = study.families.findIndex((row) => row[0] === address.family);
  if (number < 0) throw new RangeError(`This study has no family “${address.family}”.`);
  const branch = branchNamed(study, address.branch);
  const [family, genes, onBranch] = await Promise.all([
    loadFamily(number),
    loadGenes(study, number),
    branch >= 0 ? loadBranch(branch) : null,
  ]);

  return () => {
    showHeading(study, number);
    byId("family-absent").hidden = Boolean(family);
    byId("family-trees").hidden = !family?.trees.length;
    fill("family-about", family?.about.join(" "));
    if (!family?.trees.length) return `${address.family}`;

    const own = family.trees.find((one) => one.name === address.tree) ?? family.trees[0];
    const tree = treeOf(own.forks);
    const nodes = nodesOf(study, genes, own);
    const base = { family: address.family, tree: address.tree };
    const tabs = family.trees.map((one) => {
      const target = { ...address, tree: one.name, node: undefined };
      return link(target, one.name, {
        "aria-current": one === own && "true",
        "data-key": `tree ${one.name}`,
      });
    });
    fill("family-tabs", tabs.length > 1 && tabs);
    fill("family-tree-about", own.about);

    const leaf = address.gene ? nodes.findIndex((node) => node.gene === address.gene) : -1;
    const node = address.node && nodes[Number(address.node)] ? Number(address.node) : -1;
    /** @type {Relatives} */
    const relatives = leaf >= 0 ? relativesOf(own, tree, leaf) : new Map();
    const place = study.species.names[branch];
    const inBranch = [...nodes.keys()].filter((at) =>
      [nodes[at].species, nodes[at].recipient].includes(place),
    );
    const addressOf = (/** @type {number} */ at) =>
      nodes[at].event === EXTANT ? { ...base, gene: nodes[at].gene } : { ...base, node: `${at}` };
    const shown = {
      moved: new Set(own.moved),
      lit: new Set([leaf, node, ...inBranch]),
      relatives,
      addressOf,
    };
    const name = `${address.family} ${own.name}`;
    showDrawing("gene-tree", "Gene tree", `${name} gene tree`, (room) =>
      geneDrawing(tree, nodes, shown, room),
    );

    const look = {
      addressOf: (/** @type {number} */ at) => ({ ...base, branch: study.species.names[at] }),
      lit: [branch, own.species[Math.max(leaf, node)] ?? -1],
      routes: own.routes,
    };
    showDrawing("family-species", "On the species tree", `${name} species tree`, (room) =>
      familyDrawing(study.species, look, own.marks, room),
    );

    fill(
      "family-readout",
      leaf >= 0 && html("p", {}, relativesText(nodes[leaf], relatives)),
      Boolean(address.gene) &&
        leaf < 0 &&
        html("p", {}, `This tree has no gene “${address.gene}”.`),
      node >= 0 && nodeReadout(own, nodes, node),
      onBranch && branchReadout(study, number, place, onBranch),
    );
    fill("family-genes", geneList(study, base, nodes, relatives, leaf));
    fill(
      "family-findings",
      own.findings.map((findings) => findingsList(base, tree, nodes, findings)),
    );
    return `${address.family}`;
  };
}
