// The species tree, and the families behind a branch or a transfer route that is chosen on it.

import { adjust, go, link } from "./address.js";
import { countRows, loadBranch, loadRoutes } from "./data.js";
import { alphabetical, byId, counted, fill, html, menu, numberText } from "./dom.js";
import { showDrawing } from "./drawing.js";
import { annotationColumns } from "./families_view.js";
import { KINDS, hasTransfers, kindsOf } from "./kinds.js";
import { list } from "./list.js";
import { familiesBetween, rounded, routesBetween } from "./routes.js";
import { branchNamed } from "./search.js";
import { totalsDrawing } from "./species_drawing.js";
import { contains, treeOf } from "./tree.js";

/** @typedef {import("./address.js").Address} Address */
/** @typedef {import("./data.js").Study} Study */
/** @typedef {(typeof KINDS)[number]} Kind */
/** @typedef {{family: number, values: (number | null)[], branch: number}} Row */
/** @typedef {import("./routes.js").Route} Route */
/**
 * @typedef {object} Choice What the reader has set.
 * @property {Study} study
 * @property {Address} settings What stays as the reader goes from branch to branch.
 * @property {number} series
 * @property {number} support
 * @property {number} leastSupport The lowest that this view has the rows for.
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

/** @param {Choice} choice */
function whose({ study, series }) {
  return study.series.length > 1 ? ` (${study.series[series]})` : "";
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
  const { study, settings, support, leastSupport } = choice;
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
  const summary = `${counted(rows.length, "family", "families")}${study.hasSupports && support ? ` with a support of ${support} or more` : ""}${whose(choice)}.`;
  const weaker = supported({ ...choice, support: leastSupport }, all).length - rows.length;
  const lower = { ...choice.settings, support: `${leastSupport}` };
  const floor = leastSupport ? ` Numbers below ${leastSupport} are left out.` : "";
  return [
    html("h3", {}, `Families ${what}`),
    list(`families ${what}`, summary, columns, rows, 25),
    weaker > 0 &&
      html(
        "p",
        { class: "weaker" },
        link(lower, `Show ${numberText(weaker)} more with less support`),
      ),
    study.hasSupports && html("p", { class: "remark" }, study.supportMeaning + floor),
  ];
}

/**
 * @param {Choice} choice
 * @param {number} total
 * @param {string} what
 */
function inAll({ study }, total, what) {
  const text = `In all: ${numberText(total)} (${what}${study.hasSupports ? ", at any support" : ""}).`;
  return html("p", { class: "remark" }, text);
}

/**
 * @param {Choice} choice
 * @param {string} title
 * @param {Route[]} routes
 */
function routeList(choice, title, routes) {
  const { study, settings } = choice;
  const { names, shownAs } = study.species;
  const { method, support } = settings;
  /** @type {import("./list.js").Column<Route>[]} */
  const columns = [
    {
      name: "Route",
      value: ({ ends }) => `${names[ends[0]]} → ${names[ends[1]]}`,
      leadsTo: ({ ends }) => ({ from: names[ends[0]], to: names[ends[1]], method, support }),
      saved: false,
    },
    { name: "donor", value: ({ ends }) => shownAs[ends[0]], shown: false },
    { name: "recipient", value: ({ ends }) => shownAs[ends[1]], shown: false },
    ...seriesColumns(study, "Transfers"),
  ];
  const rows = routes.map(({ ends, values }) => ({ ends, values: values.map(rounded) }));
  const summary = `${counted(rows.length, "route")}, with the transfers of all families${whose(choice)}.`;
  return rows.length ? [html("h3", {}, title), list(title, summary, columns, rows, 8)] : [];
}

/**
 * @param {Choice} choice
 * @param {number} branch
 * @param {Kind | undefined} wanted
 */
async function branchPanel(choice, branch, wanted) {
  const { study, settings, series } = choice;
  const [isHere, anywhere] = [(/** @type {number} */ one) => one === branch, () => true];
  const [counts, into, outOf] = await Promise.all([
    loadBranch(branch),
    routesBetween(study, series, anywhere, isHere),
    routesBetween(study, series, isHere, anywhere),
  ]);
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
    inAll(choice, study.totals[kind.name][series][branch], kind.total),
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
  const { study, settings, series } = choice;
  const { names, shownAs } = study.species;
  const tree = treeOf(study.species.forks);
  const inClades = settings.clades !== undefined;
  const [isDonor, isRecipient] = [donor, recipient].map(
    (top) => (/** @type {number} */ branch) =>
      inClades ? contains(tree, top, branch) : branch === top,
  );
  const [families, inside, { cut }] = await Promise.all([
    familiesBetween(study, isDonor, isRecipient),
    routesBetween(study, series, isDonor, isRecipient),
    loadRoutes(),
  ]);
  const rows = families.map((row) => ({ ...row, branch: recipient }));
  const total = rounded(inside.reduce((sum, route) => sum + route.values[series], 0));
  /** @type {import("./list.js").Column<Row>[]} */
  const ends = [
    { name: "donor", value: () => shownAs[donor], shown: false },
    { name: "recipient", value: () => shownAs[recipient], shown: false },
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
  const [heading, ...listed] = familyList(choice, what, rows, ends, []);
  const lacking =
    `The page is full, so this list lacks each family's routes with a count under ${cut}. ` +
    "Families can be missing, and sums over clades too low; the total below it is whole. " +
    "The table of transfers per family, from plr events, has all.";
  const parts = [
    html("h2", {}, title),
    html("p", { class: "chips" }, ways),
    heading,
    cut > 0 && html("p", { class: "warning" }, lacking),
    ...listed,
    inAll(choice, total, "transfers"),
    ...(inClades
      ? routeList(
          choice,
          `Routes from ${names[donor]} to ${names[recipient]}, branch by branch`,
          inside,
        )
      : []),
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
function showControls({ study, settings, series, support, leastSupport }, kind, chosen) {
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
  const supports = [...new Set([leastSupport, ...SUPPORTS, support])]
    .filter((one) => one >= leastSupport)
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
  // Samples spread a transfer over many routes, so a route's list starts low, and can show all.
  const isRoute = from >= 0 && to >= 0;
  const usual = isRoute ? study.leastSupport : USUAL_SUPPORT;
  const leastSupport = isRoute ? 0 : study.leastSupport;
  const support = Math.max(Number(address.support ?? usual) || 0, leastSupport);
  const choice = { study, settings: address, series, support, leastSupport };
  // While a route lacks an end, a branch that is chosen becomes that end.
  const isRouting = ("from" in address || "to" in address) && Math.min(from, to) < 0;
  let event = "from" in address || "to" in address ? "transfers_in" : "duplications";
  if (isRouting && to < 0) event = "transfers_out";
  const kind = KINDS.find((own) => own.name === (address.event ?? event)) ?? KINDS[0];
  const one = Math.max(branch, from, to);
  let panel = null;
  if (isRoute) panel = await routePanel(choice, from, to);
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
