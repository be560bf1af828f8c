// The species tree, and the families behind a branch or a transfer route that is chosen on it.

import { adjust, go, link } from "./address.js";
import { branchNamed, countRows, loadBranch, loadRoutes } from "./data.js";
import { alphabetical, byId, counted, fill, html, menu, numberText } from "./dom.js";
import { showDrawing } from "./drawing.js";
import { annotationColumns } from "./families_view.js";
import { KINDS, hasTransfers, kindsOf } from "./kinds.js";
import { list } from "./list.js";
import { totalsDrawing } from "./species_drawing.js";
import { contains, treeOf } from "./tree.js";

/** @typedef {import("./address.js").Address} Address */
/** @typedef {import("./data.js").Study} Study */
/** @typedef {(typeof KINDS)[number]} Kind */
/** @typedef {{family: number, values: (number | null)[], branch: number, donor?: number}} Row */
/**
 * @typedef {object} Choice What the reader has set.
 * @property {Study} study
 * @property {Address} settings What stays as the reader goes from branch to branch.
 * @property {number} series
 * @property {number} support
 */

const SUPPORTS = [0.05, 0.1, 0.3, 0.5, 0.8, 0.95];
const USUAL_SUPPORT = 0.5;
const MOST_ARROWS = 5;

/**
 * @param {Choice} choice
 * @param {Row[]} rows
 */
function supported({ series, support }, rows) {
  const value = (/** @type {Row} */ row) => row.values[series] ?? 0;
  return rows
    .filter((row) => value(row) > 0 && value(row) >= support)
    .sort((a, b) => value(b) - value(a));
}

/**
 * @template {{values: (number | null)[]}} Counted
 * @param {Study} study
 * @param {string} alone The label if there is one method.
 * @returns {import("./list.js").Column<Counted>[]}
 */
function seriesColumns({ series }, alone) {
  return series.map((name, at) => ({
    name,
    label: series.length > 1 ? name : alone,
    value: (row) => row.values[at],
  }));
}

/**
 * @param {Choice} choice
 * @param {string} what Follows the word "families".
 * @param {Row[]} all
 * @param {import("./list.js").Column<Row>[]} before The columns on either side of the counts.
 * @param {import("./list.js").Column<Row>[]} after
 */
function familyList(choice, what, all, before, after) {
  const { study, settings, series, support } = choice;
  const rows = supported(choice, all);
  const nameOf = (/** @type {Row} */ row) => `${study.families[row.family][0]}`;
  const counts = seriesColumns(study, study.hasSupports ? "Mean per sample" : "Count");
  if (study.hasJointSeries) counts[0].label = "Support";
  /** @type {import("./list.js").Column<Row>[]} */
  const columns = [
    {
      name: "family",
      label: "Family",
      value: nameOf,
      leadsTo: (row) => ({
        family: nameOf(row),
        tree: settings.method,
        branch: study.species.names[row.branch],
      }),
    },
    ...before,
    ...counts,
    ...after,
    ...annotationColumns(study),
  ];
  const whose = study.series.length > 1 ? ` (${study.series[series]})` : "";
  const distinct = new Set(rows.map((row) => row.family)).size;
  const summary = `${counted(distinct, "family", "families")}${study.hasSupports ? ` with a support of ${support} or more` : ""}${whose}.`;
  const weaker = supported({ ...choice, support: study.leastSupport }, all).length - rows.length;
  const lower = { ...choice.settings, support: `${study.leastSupport}` };
  return [
    html("h3", {}, `Families ${what}`),
    list(`families ${what}`, summary, columns, rows, 25),
    weaker > 0 &&
      html(
        "p",
        { class: "weaker" },
        link(lower, `Show ${numberText(weaker)} more with less support`),
      ),
    study.hasSupports && html("p", { class: "remark" }, study.supportMeaning),
  ];
}

/**
 * @param {Choice} choice
 * @param {number} branch
 * @param {"from" | "to"} side The end of these routes that is not this branch.
 * @param {import("./data.js").Routes} routes
 */
function routesOf({ series }, branch, side, routes) {
  const rows = routes[side].map(([other, ...values]) => {
    /** @type {[number, number]} */
    const ends = side === "from" ? [other, branch] : [branch, other];
    return { ends, values };
  });
  return rows
    .filter((row) => row.values[series] > 0)
    .sort((a, b) => b.values[series] - a.values[series]);
}

/**
 * @param {Choice} choice
 * @param {string} title
 * @param {ReturnType<typeof routesOf>} rows
 */
function routeList({ study, settings }, title, rows) {
  const { names } = study.species;
  const { method, support } = settings;
  /** @typedef {(typeof rows)[number]} Route */
  /** @type {import("./list.js").Column<Route>[]} */
  const columns = [
    {
      name: "Route",
      value: ({ ends }) => `${names[ends[0]]} → ${names[ends[1]]}`,
      leadsTo: ({ ends }) => ({ from: names[ends[0]], to: names[ends[1]], method, support }),
      saved: false,
    },
    { name: "donor", value: ({ ends }) => names[ends[0]], shown: false },
    { name: "recipient", value: ({ ends }) => names[ends[1]], shown: false },
    ...seriesColumns(study, "Transfers"),
  ];
  const summary = `${counted(rows.length, "route")}, with the transfers of all families.`;
  return rows.length ? [html("h3", {}, title), list(title, summary, columns, rows, 8)] : [];
}

/**
 * @param {Choice} choice
 * @param {number} branch
 * @param {Kind | undefined} wanted
 */
async function branchPanel(choice, branch, wanted) {
  const { study, settings, series } = choice;
  const [counts, routes] = await Promise.all([loadBranch(branch), loadRoutes(branch)]);
  const name = study.species.names[branch];
  const rowsOf = (/** @type {Kind} */ one) =>
    countRows(counts[one.name]).map((row) => ({ ...row, branch }));
  const kind = wanted ?? KINDS[0];
  const tabs = kindsOf(study).map((one) => {
    const text = `${one.tab} ${numberText(supported(choice, rowsOf(one)).length)}`;
    return link({ ...settings, event: one.name }, text, {
      "aria-current": one === kind && "true",
      "data-key": one.name,
    });
  });
  const [into, outOf] = [
    routesOf(choice, branch, "from", routes),
    routesOf(choice, branch, "to", routes),
  ];
  const total = numberText(study.totals[kind.name][series][branch]);
  const presence = new Map(
    countRows(counts.presence).map((row) => [row.family, row.values[series]]),
  );
  /** @type {import("./list.js").Column<Row>} */
  const left = {
    name: "presence",
    label: "Still present",
    help: "The share of the reconciliations in which a copy is left.",
    value: (row) => presence.get(row.family) ?? 0,
  };
  const received = routeList(choice, `Transfers into ${name}`, into);
  const donated = routeList(choice, `Transfers out of ${name}`, outOf);
  const parts = [
    html("h2", {}, name),
    html("p", { class: "remark" }, study.species.about[branch]),
    html("nav", { class: "tabs", "aria-label": "What happened here" }, tabs),
    ...familyList(
      choice,
      `${kind.verb} ${name}`,
      rowsOf(kind),
      [],
      kind.name === "losses" ? [left] : [],
    ),
    html(
      "p",
      { class: "remark" },
      `In all: ${total} (${kind.total}${study.hasSupports ? ", at any support" : ""}).`,
    ),
    ...(kind.name === "transfers_out" ? [donated, received] : [received, donated]).flat(),
  ];
  const drawn = { transfers_in: into, transfers_out: outOf }[kind.name] ?? [];
  return {
    title: name,
    parts,
    lit: [branch],
    routes: drawn.slice(0, MOST_ARROWS).map((row) => row.ends),
  };
}

/**
 * @param {Choice} choice
 * @param {number} donor
 * @param {number} recipient
 */
async function routePanel(choice, donor, recipient) {
  const { study, settings } = choice;
  const { names } = study.species;
  const tree = treeOf(study.species.forks);
  const inClades = settings.clades !== undefined;
  const within = (/** @type {number} */ top) =>
    inClades ? [...names.keys()].filter((branch) => contains(tree, top, branch)) : [top];
  const [donors, recipients] = [within(donor), within(recipient)];
  const blocks = await Promise.all(recipients.map(loadRoutes));
  const rows = recipients.flatMap((branch, at) =>
    donors.flatMap((from) =>
      countRows(blocks[at].families[from]).map((row) => ({ ...row, branch, donor: from })),
    ),
  );
  /** @type {import("./list.js").Column<Row>[]} */
  const ends = [
    { name: "donor", label: "From", value: (row) => names[row.donor ?? donor], shown: inClades },
    { name: "recipient", label: "To", value: (row) => names[row.branch], shown: inClades },
  ];
  const title = `${names[donor]} → ${names[recipient]}`;
  const other = inClades
    ? "Only between these two branches"
    : "Include the branches inside these clades";
  const ways = [
    link({ ...settings, from: names[recipient], to: names[donor] }, "The other direction"),
    study.species.forks[donor] + study.species.forks[recipient] > 0 &&
      link({ ...settings, clades: inClades ? undefined : "" }, other),
  ];
  const what = `that moved from ${names[donor]} to ${names[recipient]}${inClades ? ", or their descendants" : ""}`;
  const parts = [
    html("h2", {}, title),
    html("p", { class: "chips" }, ways),
    ...familyList(choice, what, rows, ends, []),
  ];
  /** @type {[number, number][]} */
  const routes = [[donor, recipient]];
  return { title, parts, lit: [donor, recipient], routes };
}

/**
 * @param {Choice} choice
 * @param {Kind} kind
 * @param {{branch: number, from: number, to: number}} chosen
 */
function showControls({ study, settings, series, support }, kind, chosen) {
  const { names } = study.species;
  const { method, event } = settings;
  const kept = { method, support: settings.support };
  const pair = (/** @type {string} */ text) => /** @type {[string, string]} */ ([text, text]);
  /** @type {[string, string][]} */
  const branches = [["", "choose…"], ...[...names].sort(alphabetical).map(pair)];
  const [branch, from, to] = [chosen.branch, chosen.from, chosen.to].map((at) => names[at] ?? "");
  const route = (/** @type {string} */ donor, /** @type {string} */ recipient) =>
    go(
      donor || recipient
        ? { from: donor || undefined, to: recipient || undefined, ...kept }
        : { species: "", ...kept },
    );
  const supports = [...new Set([...SUPPORTS, support])]
    .filter((one) => one >= study.leastSupport)
    .sort();
  fill(
    "species-choice",
    menu("Branch", branches, branch, (name) =>
      go({ [name ? "branch" : "species"]: name, event, ...kept }),
    ),
    hasTransfers(study) &&
      html(
        "span",
        {},
        menu("or transfers from", branches, from, (name) => route(name, to)),
        " ",
        menu("to", branches, to, (name) => route(from, name)),
      ),
  );
  fill(
    "species-settings",
    menu(
      "Show",
      kindsOf(study).map((one) => [one.name, one.total]),
      kind.name,
      (name) => adjust({ event: name }),
    ),
    study.series.length > 1 &&
      menu("Method", study.series.map(pair), study.series[series], (name) =>
        adjust({ method: name }),
      ),
    study.hasSupports &&
      menu(
        "Least support",
        supports.map((one) => pair(`${one}`)),
        `${support}`,
        (value) => adjust({ support: value }),
      ),
  );
}

/**
 * @param {Study} study
 * @param {Address} address
 */
export async function speciesView(study, address) {
  const [branch, from, to] = [address.branch, address.from, address.to].map((name) => {
    const found = branchNamed(study, name);
    if (name && found < 0) throw new RangeError(`The species tree has no branch “${name}”.`);
    return found;
  });
  const series = Math.max(study.series.indexOf(address.method ?? ""), 0);
  // Samples spread a transfer over many routes, so one route's list starts with all it has.
  const usual = from >= 0 && to >= 0 ? 0 : USUAL_SUPPORT;
  const support = Math.max(Number(address.support ?? usual) || 0, study.leastSupport);
  const choice = { study, settings: address, series, support };
  // While a route lacks an end, a branch that is chosen becomes that end.
  const isRouting = ("from" in address || "to" in address) && Math.min(from, to) < 0;
  let event = "from" in address || "to" in address ? "transfers_in" : "duplications";
  if (isRouting && to < 0) event = "transfers_out";
  const kind = KINDS.find((own) => own.name === (address.event ?? event)) ?? KINDS[0];
  const one = Math.max(branch, from, to);
  let panel = null;
  if (from >= 0 && to >= 0) panel = await routePanel(choice, from, to);
  else if (one >= 0) panel = await branchPanel(choice, one, kind);

  return () => {
    showControls(choice, kind, { branch, from, to });
    byId("species").classList.toggle("chosen", Boolean(panel) && !isRouting);
    const wanted = isRouting ? (from < 0 ? "the donor" : "the recipient") : "a branch";
    fill(
      "species-prompt",
      (isRouting || !panel) && `Choose ${wanted}, in the tree or in its menu.`,
    );
    fill("species-panel", panel?.parts);
    const { method } = address;
    /** @param {number} at */
    const addressOf = (at) => {
      const name = study.species.names[at];
      const kept = { method, support: address.support };
      if (isRouting && from < 0) return { from: name, to: address.to, ...kept };
      if (isRouting) return { from: address.from, to: name, ...kept };
      return { branch: name, event: kind.name, ...kept };
    };
    const look = { addressOf, lit: panel?.lit ?? [], routes: panel?.routes ?? [] };
    const meaning = `${kind.total}, over all families (${study.series[series]})`;
    const totals = { values: study.totals[kind.name][series], colour: kind.colour, meaning };
    showDrawing("species-tree", "Species tree", "species tree", (room) =>
      totalsDrawing(study.species, look, totals, room),
    );
    return panel?.title ?? "Species tree";
  };
}
